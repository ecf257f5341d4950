package dev.homeward.solver.internal;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseEstimate;
import java.util.List;

/**
 * A copy of what a map holds, safe to hand to another thread.
 *
 * @param poses in the order in which they were created
 * @param links one end of a link may be a retired pose, which is not among {@code poses}
 */
public record MapView(String map, long seq, List<Node> poses, List<Link> links) {
    /**
     * A pose that the map holds.
     *
     * @param deadReckoned where odometry alone puts the pose
     * @param fixed surveyed, or the map's first pose
     * @param startsStretch no odometry leads here from the robot's previous pose, so no line should either
     * @param inWindow among the newest poses of its robot, which a batch re-solves
     */
    public record Node(
            PoseEstimate estimate, Pose2 deadReckoned, boolean fixed, boolean startsStretch, boolean inWindow) {}
}
