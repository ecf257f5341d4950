package dev.homeward.replay.internal.compare;

/**
 * How far a replay may stray from the expected one. The same build gives the same bits, so the defaults are tight.
 *
 * @param covariance a share of the variances
 * @param iterations of one batch
 * @param error the share by which an error against the truth may grow
 */
public record Tolerances(
        double metres,
        double radians,
        double covariance,
        int iterations,
        int rejections,
        int divergences,
        double error) {
    public static final double ROUNDING = 1e-6;
    public static final double DEFAULT_ERROR = 0.05;

    /** Poses that may move take costs and the figures in warnings with them, by no bound that could be stated. */
    boolean letPosesMove() {
        return metres > ROUNDING || radians > ROUNDING;
    }
}
