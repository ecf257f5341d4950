package dev.homeward.solver.internal;

import dev.homeward.solver.Pose2;

/** Lengths in the plane. They stand apart from {@link Pose2}, whose methods are public for good. */
public final class Geometry {
    private Geometry() {}

    public static double length(double x, double y) {
        return Math.sqrt(x * x + y * y);
    }

    /** Of a motion. */
    public static double length(Pose2 motion) {
        return length(motion.x(), motion.y());
    }

    public static double distance(Pose2 a, Pose2 b) {
        return length(a.x() - b.x(), a.y() - b.y());
    }
}
