package dev.homeward.ingest.internal.graph;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.InvalidEventException;

/** An edge's information matrix, the inverse of its covariance; t stands for theta. */
record Information(double xx, double xy, double xt, double yy, double yt, double tt) {
    private static final double NEGLIGIBLE = 1e-30;
    private static final double UNKNOWN_VARIANCE = Double.MAX_VALUE;

    /** An event cannot call a slanted direction unknown, so that direction gets this share of the other's weight. */
    private static final double SLANTED_UNKNOWN_SHARE = 1e-9;

    static Information inRowOrder(double[] v) {
        return new Information(v[0], v[1], v[2], v[3], v[4], v[5]);
    }

    static Information inToroOrder(double[] v) {
        return new Information(v[0], v[1], v[4], v[2], v[5], v[3]);
    }

    /** RᵀR, for the upper triangle of R in row order. */
    static Information ofSquareRoot(double[] r) {
        return new Information(
                r[0] * r[0],
                r[0] * r[1],
                r[0] * r[2],
                r[1] * r[1] + r[3] * r[3],
                r[1] * r[2] + r[3] * r[4],
                r[2] * r[2] + r[4] * r[4] + r[5] * r[5]);
    }

    /** R Ω Rᵀ: from the frame of a measurement that turns by this angle, to the frame of the pose that it starts at. */
    Information turned(double angle) {
        if (angle == 0) {
            return this;
        }
        double c = StrictMath.cos(angle);
        double s = StrictMath.sin(angle);
        double a = isUnknown(xx, xy, xt) ? SLANTED_UNKNOWN_SHARE * yy : xx;
        double b = isUnknown(yy, xy, yt) ? SLANTED_UNKNOWN_SHARE * xx : yy;
        return new Information(
                c * c * a - 2 * c * s * xy + s * s * b,
                c * s * (a - b) + (c * c - s * s) * xy,
                c * xt - s * yt,
                s * s * a + 2 * c * s * xy + c * c * b,
                s * xt + c * yt,
                tt);
    }

    /** Whether each axis either has no information at all or belongs to a positive definite block. */
    boolean isValid() {
        return scaled().determinant() > 0;
    }

    /** An axis without information gets the variance that means "unknown". */
    Covariance invert() {
        Scaled m = scaled();
        double determinant = m.determinant();
        if (!(determinant > 0)) {
            throw new InvalidEventException("the information matrix is not positive definite");
        }
        return new Covariance(
                variance(1 - m.yt * m.yt, determinant, m.x),
                (m.xt * m.yt - m.xy) / determinant * m.x * m.y + 0.0,
                (m.xy * m.yt - m.xt) / determinant * m.x * m.t + 0.0,
                variance(1 - m.xt * m.xt, determinant, m.y),
                (m.xy * m.xt - m.yt) / determinant * m.y * m.t + 0.0,
                variance(1 - m.xy * m.xy, determinant, m.t));
    }

    private static double variance(double cofactor, double determinant, double scale) {
        return scale == 0 ? UNKNOWN_VARIANCE : cofactor / determinant * scale * scale;
    }

    /** The matrix scaled to a unit diagonal, which keeps every product in range. An unknown axis has the scale 0. */
    private record Scaled(double x, double y, double t, double xy, double xt, double yt) {
        /** NaN or negative if the matrix is not positive definite. */
        double determinant() {
            return Math.abs(xy) < 1 ? 1 + 2 * xy * xt * yt - xy * xy - xt * xt - yt * yt : Double.NaN;
        }
    }

    private Scaled scaled() {
        double x = isUnknown(xx, xy, xt) ? 0 : 1 / Math.sqrt(xx);
        double y = isUnknown(yy, xy, yt) ? 0 : 1 / Math.sqrt(yy);
        double t = isUnknown(tt, xt, yt) ? 0 : 1 / Math.sqrt(tt);
        return new Scaled(x, y, t, xy * x * y, xt * x * t, yt * y * t);
    }

    private static boolean isUnknown(double diagonal, double coupling, double otherCoupling) {
        return Math.abs(diagonal) + Math.abs(coupling) + Math.abs(otherCoupling) <= NEGLIGIBLE;
    }
}
