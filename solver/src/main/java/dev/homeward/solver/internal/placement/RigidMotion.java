package dev.homeward.solver.internal.placement;

import dev.homeward.solver.Pose2;

/** A turn about a centre, and then a shift. The centre keeps the numbers small far from the map's origin. */
public record RigidMotion(double centreX, double centreY, Pose2 change) {
    /** The one that takes the first pose to the second. */
    public static RigidMotion taking(Pose2 from, Pose2 to) {
        return new RigidMotion(
                from.x(),
                from.y(),
                new Pose2(to.x() - from.x(), to.y() - from.y(), Pose2.wrap(to.theta() - from.theta())));
    }

    public Pose2 apply(Pose2 pose) {
        Pose2 moved = change.compose(new Pose2(pose.x() - centreX, pose.y() - centreY, pose.theta()));
        return new Pose2(moved.x() + centreX, moved.y() + centreY, moved.theta());
    }
}
