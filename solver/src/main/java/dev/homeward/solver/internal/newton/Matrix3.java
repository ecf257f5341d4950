package dev.homeward.solver.internal.newton;

import java.util.function.DoubleUnaryOperator;

/**
 * An immutable 3×3 matrix. EJML's fixed-size ones have no eigenvalues, and invert by cofactors, which lose all digits
 * on the nearly singular blocks that bearings give.
 */
public final class Matrix3 {
    public static final Matrix3 ZERO = diagonal(0, 0, 0);

    /** A share of a sum that rounding and cancelling can leave where it should be zero. */
    public static final double ROUNDING = 1e-12;

    private static final int MOST_SWEEPS = 8;

    private final double[] m;

    private Matrix3(double[] rowByRow) {
        m = rowByRow;
    }

    /** Keeps the array. */
    public static Matrix3 of(double... rowByRow) {
        return new Matrix3(rowByRow);
    }

    public static Matrix3 diagonal(double a, double b, double c) {
        return of(a, 0, 0, 0, b, 0, 0, 0, c);
    }

    public double get(int row, int column) {
        return m[3 * row + column];
    }

    public double trace() {
        return m[0] + m[4] + m[8];
    }

    public Matrix3 transposed() {
        return of(m[0], m[3], m[6], m[1], m[4], m[7], m[2], m[5], m[8]);
    }

    /** This + factor · other. */
    public Matrix3 plus(double factor, Matrix3 other) {
        double[] sum = new double[9];
        for (int i = 0; i < 9; i++) {
            sum[i] = m[i] + factor * other.m[i];
        }
        return of(sum);
    }

    public Matrix3 times(Matrix3 other) {
        double[] product = new double[9];
        for (int i = 0; i < 9; i += 3) {
            for (int j = 0; j < 3; j++) {
                product[i + j] = m[i] * other.m[j] + m[i + 1] * other.m[3 + j] + m[i + 2] * other.m[6 + j];
            }
        }
        return of(product);
    }

    public double[] times(double... v) {
        return new double[] {
            m[0] * v[0] + m[1] * v[1] + m[2] * v[2],
            m[3] * v[0] + m[4] * v[1] + m[5] * v[2],
            m[6] * v[0] + m[7] * v[1] + m[8] * v[2]
        };
    }

    /** This · inner · thisᵀ. */
    public Matrix3 around(Matrix3 inner) {
        return times(inner).times(transposed());
    }

    /** vᵀ · this · v. */
    public double form(double... v) {
        double[] w = times(v);
        return v[0] * w[0] + v[1] * w[1] + v[2] * w[2];
    }

    /** The lower triangular L of L Lᵀ. A pivot that is not positive gives a column of zeros. */
    public Matrix3 cholesky() {
        double a = root(m[0]);
        double b = a > 0 ? m[3] / a : 0;
        double c = a > 0 ? m[6] / a : 0;
        double d = root(m[4] - b * b);
        double e = d > 0 ? (m[7] - b * c) / d : 0;
        return of(a, 0, 0, b, d, 0, c, e, root(m[8] - c * c - e * e));
    }

    private static double root(double pivot) {
        return pivot > 0 ? Math.sqrt(pivot) : 0;
    }

    /** Of a triangular matrix. */
    public double diagonalProduct() {
        return m[0] * m[4] * m[8];
    }

    /** Of a lower triangular matrix. */
    public Matrix3 lowerInverse() {
        return of(
                1 / m[0],
                0,
                0,
                -m[3] / (m[0] * m[4]),
                1 / m[4],
                0,
                (m[3] * m[7] / m[4] - m[6]) / (m[0] * m[8]),
                -m[7] / (m[4] * m[8]),
                1 / m[8]);
    }

    /** Of a positive definite matrix; for any other it is not finite. */
    public Matrix3 inverse() {
        Matrix3 inverseRoot = cholesky().lowerInverse();
        return inverseRoot.transposed().times(inverseRoot);
    }

    /** A symmetric matrix as V diag(a, b, c) Vᵀ. */
    public record Spectrum(Matrix3 vectors, double a, double b, double c) {
        /** The matrix with the same eigenvectors, and this function of the eigenvalues. */
        public Matrix3 map(DoubleUnaryOperator f) {
            return vectors.around(diagonal(f.applyAsDouble(a), f.applyAsDouble(b), f.applyAsDouble(c)));
        }

        public double sum(DoubleUnaryOperator f) {
            return f.applyAsDouble(a) + f.applyAsDouble(b) + f.applyAsDouble(c);
        }
    }

    /** Of a symmetric matrix, by Jacobi's rotations. */
    public Spectrum spectrum() {
        double[] a = m.clone();
        double[] v = {1, 0, 0, 0, 1, 0, 0, 0, 1};
        boolean turned = true;
        for (int sweep = 0; turned && sweep < MOST_SWEEPS; sweep++) {
            turned = annul(a, v, 0, 1);
            turned |= annul(a, v, 0, 2);
            turned |= annul(a, v, 1, 2);
        }
        return new Spectrum(of(v), a[0], a[4], a[8]);
    }

    private static boolean annul(double[] a, double[] v, int p, int q) {
        double off = a[3 * p + q];
        if (!(off * off > 1e-26 * Math.abs(a[4 * p] * a[4 * q]))) {
            return false;
        }
        double cot = (a[4 * q] - a[4 * p]) / (2 * off);
        double tan = (cot < 0 ? -1 : 1) / (Math.abs(cot) + Math.sqrt(1 + cot * cot));
        double cos = 1 / Math.sqrt(1 + tan * tan);
        for (int i = 0; i < 3; i++) {
            rotate(a, 3 * i + p, 3 * i + q, cos, tan * cos);
            rotate(v, 3 * i + p, 3 * i + q, cos, tan * cos);
        }
        for (int i = 0; i < 3; i++) {
            rotate(a, 3 * p + i, 3 * q + i, cos, tan * cos);
        }
        return true;
    }

    private static void rotate(double[] values, int p, int q, double cos, double sin) {
        double first = values[p];
        values[p] = cos * first - sin * values[q];
        values[q] = sin * first + cos * values[q];
    }
}
