package dev.homeward.solver;

/**
 * How uncertain an estimate is: its marginal covariance in the map's axes; t stands for theta. All is 0 for what is
 * fixed. An axis that nothing determines has the variance {@link #UNKNOWN}, as has the heading of a mere point.
 */
public record Marginal(double xx, double xy, double xt, double yy, double yt, double tt) {
    /** The variance that also means "unknown" in an event. */
    public static final double UNKNOWN = 1e30;
}
