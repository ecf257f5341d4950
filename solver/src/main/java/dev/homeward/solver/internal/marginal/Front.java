package dev.homeward.solver.internal.marginal;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.internal.newton.Linearisation;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;

/**
 * The dense Gauss-Newton system over the variables that border those eliminated so far. Each has a slot of three
 * unknowns. A variable of the world has no unknowns, and its slot is NONE.
 */
final class Front {
    /** A pivot that has cancelled down to this share of what was added to it is rounding noise. */
    private static final double SMALLEST_PIVOT = 1e-13;

    private final int[] variables;
    private int size;
    final DMatrixRMaj hessian;
    final double[] gradient;

    /** All that was ever added to each diagonal entry, which is the scale of its rounding error. */
    final double[] magnitude;

    /** Of all that was added, each at its weight. */
    double cost;

    boolean touchesWorld;

    Front(int capacity) {
        variables = new int[capacity];
        hessian = new DMatrixRMaj(3 * capacity, 3 * capacity);
        gradient = new double[3 * capacity];
        magnitude = new double[3 * capacity];
    }

    int capacity() {
        return variables.length;
    }

    int size() {
        return size;
    }

    int variable(int slot) {
        return variables[slot];
    }

    /** NONE if it is not here. */
    int slot(int variable) {
        for (int slot = 0; slot < size; slot++) {
            if (variables[slot] == variable) {
                return slot;
            }
        }
        return NONE;
    }

    int slotOrNew(int variable) {
        if (slot(variable) == NONE) {
            variables[size++] = variable;
        }
        return slot(variable);
    }

    /** An empty system over the same variables. */
    Front blank() {
        Front blank = new Front(size);
        System.arraycopy(variables, 0, blank.variables, 0, size);
        blank.size = size;
        return blank;
    }

    void add(int fromSlot, int toSlot, Linearisation term, double weight) {
        touchesWorld |= fromSlot == NONE || toSlot == NONE;
        cost += weight * term.cost();
        int[] unknowns = unknowns(fromSlot, toSlot);
        for (int i = 0; i < 6; i++) {
            if (unknowns[i] != NONE) {
                gradient[unknowns[i]] += weight * term.gradient(i);
                magnitude[unknowns[i]] += weight * term.hessian(i, i);
                for (int j = 0; j < 6; j++) {
                    if (unknowns[j] != NONE) {
                        hessian.add(unknowns[i], unknowns[j], weight * term.hessian(i, j));
                    }
                }
            }
        }
    }

    static int[] unknowns(int fromSlot, int toSlot) {
        int[] unknowns = new int[6];
        for (int i = 0; i < 3; i++) {
            unknowns[i] = fromSlot == NONE ? NONE : 3 * fromSlot + i;
            unknowns[3 + i] = toSlot == NONE ? NONE : 3 * toSlot + i;
        }
        return unknowns;
    }

    /** Takes the Schur complement, passing over axes that nothing determines. The last slot fills the gap. */
    void eliminate(int slot) {
        size--;
        for (int i = 0; i < 3; i++) {
            swap(3 * slot + i, 3 * size + i);
        }
        variables[slot] = variables[size];
        double[] h = hessian.data;
        int stride = hessian.numCols;
        for (int pivot = 3 * size + 2; pivot >= 3 * size; pivot--) {
            double diagonal = h[stride * pivot + pivot];
            boolean determined = diagonal > SMALLEST_PIVOT * magnitude[pivot];
            for (int row = 0; row < pivot; row++) {
                double factor = determined ? h[stride * pivot + row] / diagonal : 0;
                for (int column = 0; factor != 0 && column < pivot; column++) {
                    h[stride * row + column] -= factor * h[stride * pivot + column];
                }
                gradient[row] -= factor * gradient[pivot];
                h[stride * row + pivot] = 0;
            }
            Arrays.fill(h, stride * pivot, stride * pivot + pivot + 1, 0);
            gradient[pivot] = magnitude[pivot] = 0;
        }
    }

    private void swap(int a, int b) {
        int stride = hessian.numCols;
        for (int i = 0; i < 3 * size + 3; i++) {
            swap(hessian.data, stride * a + i, stride * b + i);
        }
        for (int i = 0; i < 3 * size + 3; i++) {
            swap(hessian.data, stride * i + a, stride * i + b);
        }
        swap(gradient, a, b);
        swap(magnitude, a, b);
    }

    private static void swap(double[] values, int a, int b) {
        double first = values[a];
        values[a] = values[b];
        values[b] = first;
    }
}
