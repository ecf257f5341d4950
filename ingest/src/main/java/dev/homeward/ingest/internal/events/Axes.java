package dev.homeward.ingest.internal.events;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.internal.Checks;
import dev.homeward.solver.internal.Limits;

/** Which of x, y and θ a measurement gives, and so how many values its noise has. The others carry no weight. */
enum Axes {
    MOTION(3, "3 numbers (dx, dy, dtheta)", "6 numbers (xx, xy, xθ, yy, yθ, θθ)"),
    OFFSET(2, "2 numbers (dx, dy), as there is no 'dtheta'", "3 numbers (xx, xy, yy), as there is no 'dtheta'"),
    POSE(3, "3 numbers (x, y, theta)", "6 numbers (xx, xy, xθ, yy, yθ, θθ)"),
    POSITION(2, "2 numbers (x, y), as there is no 'theta'", "3 numbers (xx, xy, yy), as there is no 'theta'"),
    HEADING(1, "1 number (theta), as there is no 'x' and 'y'", "1 number (θθ), as there is no 'x' and 'y'");

    private static final double UNKNOWN = Limits.UNKNOWN_SIGMA;

    final int count;
    final String sigmaContent;
    final String covContent;

    Axes(int count, String sigmaContent, String covContent) {
        this.count = count;
        this.sigmaContent = sigmaContent;
        this.covContent = covContent;
    }

    Covariance ofSigmas(double[] s) {
        return switch (count) {
            case 1 -> Covariance.ofSigmas(UNKNOWN, UNKNOWN, s[0]);
            case 2 -> Covariance.ofSigmas(s[0], s[1], UNKNOWN);
            default -> Covariance.ofSigmas(s[0], s[1], s[2]);
        };
    }

    Covariance ofTriangle(double[] c) {
        // Covariance would refuse this too, but advise the order of six values.
        if (count == 2 && Math.abs(c[1]) >= Math.sqrt(c[0]) * Math.sqrt(c[2])) {
            throw Checks.invalid("cov", "is not positive definite; its order is xx, xy, yy");
        }
        return switch (count) {
            case 1 -> new Covariance(UNKNOWN * UNKNOWN, 0, 0, UNKNOWN * UNKNOWN, 0, c[0]);
            case 2 -> new Covariance(c[0], c[1], 0, c[2], 0, UNKNOWN * UNKNOWN);
            default -> new Covariance(c[0], c[1], c[2], c[3], c[4], c[5]);
        };
    }
}
