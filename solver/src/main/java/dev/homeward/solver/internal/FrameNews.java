package dev.homeward.solver.internal;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import java.util.Collections;
import java.util.Map;
import java.util.SortedMap;

/**
 * What an update says about frames. A final pose lies at {@code motion.compose(pose)} in the map's present frame, with
 * the newest motion of the frame that it was published in.
 *
 * @param ofRetired the frames of the update's final poses, but for those in frame 0
 * @param moved every frame that has ever moved, with its motion; empty unless one has just moved, or after a flush
 */
public record FrameNews(Map<PoseId, Integer> ofRetired, SortedMap<Integer, Pose2> moved) {
    public static final FrameNews EMPTY = new FrameNews(Map.of(), Collections.emptySortedMap());
}
