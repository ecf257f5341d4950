package dev.homeward.solver;

import dev.homeward.solver.internal.Checks;
import dev.homeward.solver.internal.Limits;

/**
 * The covariance of a motion (dx, dy, dtheta), in the frame of the pose that it starts from; t stands for theta.
 *
 * <p>It must be positive definite. A variance of 1e30 or more means "unknown": that axis carries no weight.
 */
public record Covariance(double xx, double xy, double xt, double yy, double yt, double tt) {
    /** Correlations this close to singular cannot be inverted in double precision. */
    private static final double SMALLEST_DETERMINANT = 1e-15;

    public Covariance {
        checkVariance(xx);
        checkVariance(yy);
        checkVariance(tt);
        Checks.finite("cov", xy);
        Checks.finite("cov", xt);
        Checks.finite("cov", yt);
        double a = xy / Math.sqrt(xx) / Math.sqrt(yy);
        double b = xt / Math.sqrt(xx) / Math.sqrt(tt);
        double c = yt / Math.sqrt(yy) / Math.sqrt(tt);
        double determinant = 1 + 2 * a * b * c - a * a - b * b - c * c;
        if (!(Math.abs(a) < 1 && determinant > SMALLEST_DETERMINANT)) {
            throw Checks.invalid("cov", "is not positive definite; its order is xx, xy, xθ, yy, yθ, θθ");
        }
    }

    /** Independent errors with these standard deviations. */
    public static Covariance ofSigmas(double x, double y, double theta) {
        return new Covariance(variance(x), 0, 0, variance(y), 0, variance(theta));
    }

    private static double variance(double sigma) {
        Checks.sigma("sigma", sigma);
        return Math.min(sigma * sigma, Double.MAX_VALUE);
    }

    private static void checkVariance(double variance) {
        Checks.finite("cov", variance);
        if (variance <= 0) {
            throw Checks.invalid("cov", "must have positive variances (xx, yy, θθ), but one is " + variance);
        }
        if (variance < Limits.SMALLEST_SIGMA * Limits.SMALLEST_SIGMA) {
            throw Checks.invalid("cov", "has a variance of " + variance + ", below the limit of 1e-24");
        }
    }
}
