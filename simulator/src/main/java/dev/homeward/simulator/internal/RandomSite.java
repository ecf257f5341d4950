package dev.homeward.simulator.internal;

import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import java.util.List;
import java.util.Map;

/**
 * A site that a seed draws: its robots and their starts, its round, and its kinds of link. The input is faultless, as
 * each error is as large as its event states.
 *
 * @param events of one map, in order
 * @param poses the truth, in the world's frame; where nothing can tell the map of that, in the frame of the first pose
 */
public record RandomSite(SitePlan plan, List<Event> events, Map<PoseId, Pose2> poses, Map<String, Pose2> landmarks) {
    public static RandomSite draw(long seed) {
        Noise noise = new Noise(seed).fork(0);
        return new RandomDrive(SitePlan.draw(noise), noise).run();
    }
}
