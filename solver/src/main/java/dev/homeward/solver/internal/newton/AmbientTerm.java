package dev.homeward.solver.internal.newton;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.EstimatorOptions.RotationCost;
import java.util.Arrays;

/**
 * The cost of one measurement as the paper defines it, for orientation vectors of any length, with its exact
 * gradient and Hessian by the six variables (δ, u, u′). One instance is filled again for each measurement.
 */
final class AmbientTerm {
    static final int VARIABLES = 6;
    static final int DELTA = 0;
    static final int U = 2;
    static final int U_TO = 4;

    double cost;
    final double[] gradient = new double[VARIABLES];
    final double[][] hessian = new double[VARIABLES][VARIABLES];

    /** Its δ leads from one measured point to the other. */
    private final double[] z = new double[VARIABLES];

    private final double[] betweenPoses = new double[2];
    /** The gradients of d₁, d₂ and sin β. */
    private final double[][] inner = new double[3][VARIABLES];

    private final Direction first = new Direction();
    private final Direction second = new Direction();
    private EstimatorOptions options = EstimatorOptions.defaults();

    void configure(EstimatorOptions value) {
        options = value;
    }

    /** Takes the two poses, as offsets into an array of (x, y, u₁, u₂). */
    void place(double[] poses, int from, int to) {
        for (int i = 0; i < 2; i++) {
            betweenPoses[i] = poses[to + i] - poses[from + i];
            z[U + i] = poses[from + 2 + i];
            z[U_TO + i] = poses[to + 2 + i];
        }
    }

    void evaluate(double[] rows, int at, boolean leaveOut) {
        double fromX = Row.hasOffset(rows, at) ? 0 : -rows[at + Row.DX];
        double fromY = Row.hasOffset(rows, at) ? 0 : -rows[at + Row.DY];
        System.arraycopy(betweenPoses, 0, z, DELTA, 2);
        addMount(U, fromX, fromY);
        addMount(U_TO, rows[at + Row.MOUNT_X], rows[at + Row.MOUNT_Y]);
        evaluateTerms(rows, at, leaveOut);
        chainMount(U, fromX, fromY);
        chainMount(U_TO, rows[at + Row.MOUNT_X], rows[at + Row.MOUNT_Y]);
    }

    /** A mount turns with the direction of its orientation vector, whatever the length. */
    private void addMount(int u, double x, double y) {
        if (x != 0 || y != 0) {
            first.set(z, u, true);
            z[DELTA] += first.unit[0] * x - first.unit[1] * y;
            z[DELTA + 1] += first.unit[1] * x + first.unit[0] * y;
        }
    }

    /** The chain rule for what {@link #addMount} has added to δ. */
    private void chainMount(int u, double x, double y) {
        if (x == 0 && y == 0) {
            return;
        }
        first.set(z, u, true);
        for (int i = 0; i < 2; i++) {
            double byX = first.bend(0, i) * x - first.bend(1, i) * y;
            double byY = first.bend(1, i) * x + first.bend(0, i) * y;
            for (double[] row : hessian) {
                row[u + i] += byX * row[DELTA] + byY * row[DELTA + 1];
            }
            for (int j = 0; j < VARIABLES; j++) {
                hessian[u + i][j] += byX * hessian[DELTA][j] + byY * hessian[DELTA + 1][j];
            }
        }
        first.addDerivativesOfDot(
                x * gradient[DELTA] + y * gradient[DELTA + 1], x * gradient[DELTA + 1] - y * gradient[DELTA]);
    }

    private void evaluateTerms(double[] rows, int at, boolean leaveOut) {
        cost = 0;
        Arrays.fill(gradient, 0);
        for (double[] row : hessian) {
            Arrays.fill(row, 0);
        }
        double gamma = options.gamma();
        addAngle(gamma * rows[at + Row.TURN_WEIGHT], rows[at + Row.TURN_COS], rows[at + Row.TURN_SIN], U_TO);
        if (Row.hasOffset(rows, at)) {
            addTranslation(rows, at);
        }
        if (!leaveOut && (z[DELTA] != 0 || z[DELTA + 1] != 0)) {
            addDistance(rows[at + Row.DISTANCE_WEIGHT], rows[at + Row.DISTANCE]);
            if (Row.hasBearing(rows, at)) {
                addAngle(
                        gamma * rows[at + Row.BEARING_WEIGHT],
                        rows[at + Row.BEARING_COS],
                        rows[at + Row.BEARING_SIN],
                        DELTA);
            }
        }
    }

    /** ½ eᵀW e + √γ (c·e) s, with e = Uᵀδ − (dx, dy) and s = Qu × u′. Both e and s are bilinear. */
    private void addTranslation(double[] rows, int at) {
        double cos = rows[at + Row.TURN_COS];
        double sin = rows[at + Row.TURN_SIN];
        double ex = bilinear(inner[0], U, DELTA, 1, 0) - rows[at + Row.DX];
        double ey = bilinear(inner[1], U, DELTA, 0, 1) - rows[at + Row.DY];
        double s = bilinear(inner[2], U, U_TO, -sin, cos);
        double wxx = rows[at + Row.W_XX];
        double wxy = rows[at + Row.W_XY];
        double wyy = rows[at + Row.W_YY];
        double cx = Math.sqrt(options.gamma()) * rows[at + Row.C_X];
        double cy = Math.sqrt(options.gamma()) * rows[at + Row.C_Y];
        double byX = wxx * ex + wxy * ey + cx * s;
        double byY = wxy * ex + wyy * ey + cy * s;
        double byS = cx * ex + cy * ey;
        cost += 0.5 * (wxx * ex * ex + 2 * wxy * ex * ey + wyy * ey * ey) + byS * s;
        for (int i = 0; i < VARIABLES; i++) {
            gradient[i] += byX * inner[0][i] + byY * inner[1][i] + byS * inner[2][i];
            double withX = wxx * inner[0][i] + wxy * inner[1][i] + cx * inner[2][i];
            double withY = wxy * inner[0][i] + wyy * inner[1][i] + cy * inner[2][i];
            double withS = cx * inner[0][i] + cy * inner[1][i];
            for (int j = 0; j < VARIABLES; j++) {
                hessian[i][j] += withX * inner[0][j] + withY * inner[1][j] + withS * inner[2][j];
            }
        }
        addBilinearCurvature(U, DELTA, byX, byY);
        addBilinearCurvature(U, U_TO, -sin * byS, cos * byS);
    }

    /** Returns dot · (a·b) + cross · (a × b) for the vectors at a and b, and writes its gradient. */
    private double bilinear(double[] derivative, int a, int b, double dot, double cross) {
        derivative[a] = dot * z[b] + cross * z[b + 1];
        derivative[a + 1] = dot * z[b + 1] - cross * z[b];
        derivative[b] = dot * z[a] - cross * z[a + 1];
        derivative[b + 1] = dot * z[a + 1] + cross * z[a];
        return derivative[a] * z[a] + derivative[a + 1] * z[a + 1];
    }

    private void addBilinearCurvature(int a, int b, double dot, double cross) {
        addSymmetric(a, b, dot);
        addSymmetric(a + 1, b + 1, dot);
        addSymmetric(a, b + 1, cross);
        addSymmetric(a + 1, b, -cross);
    }

    /** ½ weight (‖δ‖ − distance)². */
    private void addDistance(double weight, double distance) {
        second.set(z, DELTA, true);
        double error = second.length - distance;
        cost += 0.5 * weight * error * error;
        for (int i = 0; i < 2; i++) {
            gradient[DELTA + i] += weight * error * second.unit[i];
            for (int j = 0; j < 2; j++) {
                hessian[DELTA + i][DELTA + j] += weight * (second.unit[i] * second.unit[j] + error * second.bend(i, j));
            }
        }
    }

    /**
     * weight · (t − Φa·b), where a is u, and b is u′ (rotation, compass) or δ/‖δ‖ (home vector). {@code NORMALIZED}
     * divides the orientation vectors by their lengths. t is 1, or for {@code SCALED} the product of their lengths.
     */
    private void addAngle(double weight, double cos, double sin, int b) {
        boolean normalized = options.rotationCost() == RotationCost.NORMALIZED;
        first.set(z, U, normalized);
        second.set(z, b, normalized || b == DELTA);
        double turnedX = cos * first.value(0) - sin * first.value(1);
        double turnedY = sin * first.value(0) + cos * first.value(1);
        double backX = cos * second.value(0) + sin * second.value(1);
        double backY = cos * second.value(1) - sin * second.value(0);
        cost -= weight * (turnedX * second.value(0) + turnedY * second.value(1));
        first.addDerivativesOfDot(-weight * backX, -weight * backY);
        second.addDerivativesOfDot(-weight * turnedX, -weight * turnedY);
        for (int i = 0; i < 2; i++) {
            double columnX = cos * first.jacobian(0, i) - sin * first.jacobian(1, i);
            double columnY = sin * first.jacobian(0, i) + cos * first.jacobian(1, i);
            for (int j = 0; j < 2; j++) {
                addSymmetric(
                        U + i, b + j, -weight * (columnX * second.jacobian(0, j) + columnY * second.jacobian(1, j)));
            }
        }
        if (options.rotationCost() == RotationCost.SCALED) {
            addLengths(weight, b);
        } else {
            cost += weight;
        }
    }

    private void addLengths(double weight, int b) {
        double secondLength = b == DELTA ? 1 : second.length;
        cost += weight * first.length * secondLength;
        first.addDerivativesOfLength(weight * secondLength);
        if (b != DELTA) {
            second.addDerivativesOfLength(weight * first.length);
            for (int i = 0; i < 2; i++) {
                for (int j = 0; j < 2; j++) {
                    addSymmetric(U + i, b + j, weight * first.unit[i] * second.unit[j]);
                }
            }
        }
    }

    private void addSymmetric(int i, int j, double value) {
        hessian[i][j] += value;
        hessian[j][i] += value;
    }

    /** One of the three vectors v, used either as it is or as n = v/‖v‖. */
    private final class Direction {
        final double[] unit = new double[2];
        double length;
        private int at;
        private boolean normalized;

        void set(double[] variables, int index, boolean normalize) {
            at = index;
            normalized = normalize;
            length = Math.sqrt(variables[at] * variables[at] + variables[at + 1] * variables[at + 1]);
            unit[0] = variables[at] / length;
            unit[1] = variables[at + 1] / length;
        }

        double value(int i) {
            return normalized ? unit[i] : z[at + i];
        }

        /** B = (I − n nᵀ)/‖v‖: the Jacobian of n, and the Hessian of ‖v‖. */
        double bend(int i, int j) {
            return ((i == j ? 1 : 0) - unit[i] * unit[j]) / length;
        }

        double jacobian(int i, int j) {
            if (normalized) {
                return bend(i, j);
            }
            return i == j ? 1 : 0;
        }

        /** Of k·value for a constant k. With normalisation its Hessian is −(n (Bk)ᵀ + (Bk) nᵀ + (k·n) B)/‖v‖. */
        void addDerivativesOfDot(double kx, double ky) {
            for (int i = 0; i < 2; i++) {
                double pull = kx * jacobian(0, i) + ky * jacobian(1, i);
                gradient[at + i] += pull;
                for (int j = 0; normalized && j < 2; j++) {
                    addSymmetric(at + i, at + j, -pull * unit[j] / length);
                    hessian[at + i][at + j] -= (kx * unit[0] + ky * unit[1]) * bend(i, j) / length;
                }
            }
        }

        void addDerivativesOfLength(double factor) {
            for (int i = 0; i < 2; i++) {
                gradient[at + i] += factor * unit[i];
                for (int j = 0; j < 2; j++) {
                    hessian[at + i][at + j] += factor * bend(i, j);
                }
            }
        }
    }
}
