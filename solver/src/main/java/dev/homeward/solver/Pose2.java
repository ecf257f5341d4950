package dev.homeward.solver;

/** A position and heading in the plane, or a motion from one such pose to another. */
public record Pose2(double x, double y, double theta) {
    public static final Pose2 ORIGIN = new Pose2(0, 0, 0);

    /** The pose reached by making {@code motion}, given in this pose's frame. */
    public Pose2 compose(Pose2 motion) {
        double cos = StrictMath.cos(theta);
        double sin = StrictMath.sin(theta);
        return new Pose2(
                x + cos * motion.x - sin * motion.y, y + sin * motion.x + cos * motion.y, wrap(theta + motion.theta));
    }

    /** {@code other} in this pose's frame. */
    public Pose2 between(Pose2 other) {
        double cos = StrictMath.cos(theta);
        double sin = StrictMath.sin(theta);
        double dx = other.x - x;
        double dy = other.y - y;
        return new Pose2(cos * dx + sin * dy, cos * dy - sin * dx, wrap(other.theta - theta));
    }

    /** The same direction as an angle from −π to π. */
    public static double wrap(double angle) {
        return Math.abs(angle) <= Math.PI ? angle : StrictMath.atan2(StrictMath.sin(angle), StrictMath.cos(angle));
    }
}
