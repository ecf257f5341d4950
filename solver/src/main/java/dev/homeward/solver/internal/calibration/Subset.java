package dev.homeward.solver.internal.calibration;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The minimum of ½ tᵀA t − bᵀt over some of the unknowns, with the others at 0. One joins or leaves by a sweep of the
 * bordered matrix [[A, b], [bᵀ, 0]], and what that would gain can be read off before (Efroymson's stepwise regression).
 */
final class Subset {
    private final double[][] matrix;
    private final BitSet members;
    private final int size;

    /** Starts empty, and keeps the bordered matrix. */
    Subset(double[][] matrix) {
        this(matrix, new BitSet());
    }

    private Subset(double[][] matrix, BitSet members) {
        this.matrix = matrix;
        this.members = members;
        size = matrix.length - 1;
    }

    Subset copy() {
        return new Subset(
                Arrays.stream(matrix).map(double[]::clone).toArray(double[][]::new), (BitSet) members.clone());
    }

    boolean has(int unknown) {
        return members.get(unknown);
    }

    IntStream members() {
        return members.stream();
    }

    double minimum() {
        return matrix[size][size] / 2;
    }

    double value(int unknown) {
        return has(unknown) ? matrix[unknown][size] : 0;
    }

    /** Of two members: their entry of A⁻¹. */
    double covariance(int a, int b) {
        return -matrix[a][b];
    }

    /** What the minimum would change by; NaN if rounding has left the unknown no curvature. */
    double changeByToggling(int unknown) {
        double pivot = matrix[unknown][unknown];
        return (has(unknown) ? pivot < 0 : pivot > 0)
                ? -matrix[unknown][size] * matrix[unknown][size] / (2 * pivot)
                : Double.NaN;
    }

    /** Lets an unknown join or leave, if it can. */
    void toggle(int unknown) {
        if (Double.isNaN(changeByToggling(unknown))) {
            return;
        }
        double[] row = matrix[unknown].clone();
        double pivot = row[unknown];
        for (int i = 0; i <= size; i++) {
            double factor = row[i] / pivot;
            for (int j = 0; j <= size; j++) {
                matrix[i][j] -= factor * row[j];
            }
        }
        for (int i = 0; i <= size; i++) {
            matrix[i][unknown] = matrix[unknown][i] = (has(unknown) ? -row[i] : row[i]) / pivot;
        }
        matrix[unknown][unknown] = -1 / pivot;
        members.flip(unknown);
    }

    /** A copy with these as members too. */
    Subset with(IntPredicate chosen) {
        Subset more = copy();
        IntStream.range(0, size)
                .filter(unknown -> !has(unknown) && chosen.test(unknown))
                .forEach(more::toggle);
        return more;
    }
}
