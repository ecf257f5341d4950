package dev.homeward.replay.internal.truth;

import dev.homeward.publisher.internal.archive.Trajectory;
import dev.homeward.solver.Pose2;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

/** The errors of one estimate: of all its poses that have a true one, and of each robot's. */
public final class Score {
    public record Robot(String map, String name) {}

    private static final double LEG_METRES = 1;

    private final Errors total = new Errors();
    private final Map<Robot, Errors> robots = new LinkedHashMap<>();
    private final Map<String, Alignment> alignments = new HashMap<>();
    private final TruePoses truth;

    /** With {@code align}, each map is first moved as a whole to fit its truth best. */
    Score(Estimate estimate, TruePoses truth, boolean align) throws IOException {
        this.truth = truth;
        if (align) {
            estimate.forEachTrack(this::fit);
        }
        estimate.forEachTrack(this::add);
    }

    public Errors total() {
        return total;
    }

    public Map<Robot, Errors> robots() {
        return robots;
    }

    /** From the map's frame to the truth's. */
    Pose2 alignment(String map) {
        Alignment alignment = alignments.get(map);
        return alignment == null ? Pose2.ORIGIN : alignment.motion();
    }

    private void fit(Trajectory track) {
        for (int i = 0; i < track.size(); i++) {
            Pose2 real = truth.of(track, i);
            if (real != null) {
                alignments.computeIfAbsent(track.map(), map -> new Alignment()).add(track.pose(i), real);
            }
        }
    }

    /** A leg ends at the first pose by which the estimate has driven a metre, and the next begins there. As in evo, the first is left out. */
    private void add(Trajectory track) {
        Pose2 motion = alignment(track.map());
        Robot robot = new Robot(track.map(), track.robot());
        Pose2 previous = null;
        int legStart = -1;
        double driven = 0;
        for (int i = 0; i < track.size(); i++) {
            Pose2 real = truth.of(track, i);
            if (real == null) {
                continue;
            }
            Errors own = robots.computeIfAbsent(robot, unused -> new Errors());
            Pose2 at = track.pose(i);
            Pose2 moved = motion.compose(at);
            own.addPose(moved, real);
            total.addPose(moved, real);
            driven += previous == null ? 0 : StrictMath.hypot(at.x() - previous.x(), at.y() - previous.y());
            previous = at;
            if (driven >= LEG_METRES) {
                if (legStart >= 0) {
                    Pose2 leg = track.pose(legStart).between(at);
                    Pose2 trueLeg =
                            Objects.requireNonNull(truth.of(track, legStart)).between(real);
                    own.addLeg(leg, trueLeg);
                    total.addLeg(leg, trueLeg);
                }
                legStart = i;
                driven = 0;
            }
        }
    }
}
