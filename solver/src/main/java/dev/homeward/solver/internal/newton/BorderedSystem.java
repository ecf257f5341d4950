package dev.homeward.solver.internal.newton;

import static dev.homeward.solver.internal.newton.Problem.POSE;

import dev.homeward.solver.internal.sparse.Adjacency;
import dev.homeward.solver.internal.sparse.MinimumDegree;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.data.DMatrixSparseTriplet;
import org.ejml.interfaces.linsol.LinearSolverSparse;
import org.ejml.ops.DConvertMatrixStruct;
import org.ejml.sparse.FillReducing;
import org.ejml.sparse.csc.CommonOps_DSCC;
import org.ejml.sparse.csc.factory.LinearSolverFactory_DSCC;

/**
 * The paper's Newton system for one problem: the gradient and bordered Hessian of the Lagrangian
 * L = F + Σ λ ½(u·u − 1), by (x, y, u₁, u₂, λ) of each free pose. Poses lie in a fill-reducing order.
 */
final class BorderedSystem {
    static final int UNKNOWNS = 5;
    static final int MULTIPLIER = 4;

    /** Which of the term's variables (δ, u, u′) each of the eight pose coordinates enters, and with what sign. */
    private static final int[] VARIABLE = {0, 1, 2, 3, 0, 1, 4, 5};

    private static final int[] SIGN = {-1, -1, 1, 1, 1, 1, 1, 1};

    /** About how many times the reduced system's factorisation a scalar LU with five unknowns a pose takes. */
    private static final int COST_BESIDE_REDUCED = 100;

    private final Problem problem;
    private final int size;
    private final AmbientTerm term = new AmbientTerm();
    private final int[] offsets;
    private final double[] weights;
    private final DMatrixRMaj gradient;
    private final DMatrixSparseTriplet entries;
    private final DMatrixSparseCSC hessian;
    private final LinearSolverSparse<DMatrixSparseCSC, DMatrixRMaj> lu = LinearSolverFactory_DSCC.lu(FillReducing.NONE);

    BorderedSystem(Problem problem) {
        this.problem = problem;
        problem.analyse();
        size = UNKNOWNS * problem.freeCount;
        Adjacency graph = new Adjacency();
        graph.build(problem.freeCount, problem.from, problem.to, problem.edgeCount);
        int[] order = new MinimumDegree().order(graph.squared());
        offsets = new int[problem.freeCount];
        for (int i = 0; i < offsets.length; i++) {
            offsets[order[i]] = UNKNOWNS * i;
        }
        weights = new double[problem.edgeCount];
        Arrays.fill(weights, 1);
        gradient = new DMatrixRMaj(size, 1);
        entries = new DMatrixSparseTriplet(size, size, 64 * problem.edgeCount + 9 * problem.freeCount);
        hessian = new DMatrixSparseCSC(size, size);
        term.configure(problem.options);
    }

    /** Where the unknowns of a free pose start, in the gradient and in a step. */
    int offset(int node) {
        return offsets[node];
    }

    /** Gives each measurement the weight of its loss, which then stays fixed for one iteration. */
    void reweight(Evaluation onConstraint) {
        for (int edge = 0; edge < problem.edgeCount; edge++) {
            weights[edge] = problem.loss[edge].weight(onConstraint.edgeCost[edge]);
        }
    }

    /** L + penalty · Σ |½(u·u − 1)|. */
    double merit(double[] poses, double[] multipliers, double penalty) {
        double sum = 0;
        for (int edge = 0; edge < problem.edgeCount; edge++) {
            evaluate(poses, edge);
            sum += weights[edge] * term.cost;
        }
        for (int hold = 0; hold < problem.holds.size(); hold++) {
            sum += problem.holds.evaluate(hold, poses);
        }
        for (int node = 0; node < problem.freeCount; node++) {
            double violation = violation(poses, node);
            sum += multipliers[node] * violation + penalty * Math.abs(violation);
        }
        return sum;
    }

    /** Assembles at the problem's poses and multipliers, and returns the norm of the gradient. */
    double assemble() {
        gradient.zero();
        entries.reshape(size, size);
        for (int edge = 0; edge < problem.edgeCount; edge++) {
            addMeasurement(edge);
        }
        for (int hold = 0; hold < problem.holds.size(); hold++) {
            addHold(hold);
        }
        for (int node = 0; node < problem.freeCount; node++) {
            addConstraint(node);
        }
        DConvertMatrixStruct.convert(entries, hessian);
        CommonOps_DSCC.duplicatesAdd(hessian, null);
        return Math.sqrt(
                Arrays.stream(gradient.data).map(value -> value * value).sum());
    }

    /** Solves (H + R) step = −g, where R is η_W on the poses and −η_A on the multipliers. False if singular. */
    boolean solve(double etaW, double etaA, double[] step) {
        problem.effort.charge(COST_BESIDE_REDUCED * (problem.pattern().operations() + 2L * problem.edgeCount));
        DMatrixSparseCSC regularised = hessian.copy();
        for (int i = 0; i < size; i++) {
            regularised.set(i, i, hessian.get(i, i) + (i % UNKNOWNS == MULTIPLIER ? -etaA : etaW));
        }
        if (!lu.setA(regularised)) {
            return false;
        }
        lu.solve(gradient, DMatrixRMaj.wrap(size, 1, step));
        Arrays.setAll(step, i -> -step[i]);
        return Arrays.stream(step).allMatch(Double::isFinite);
    }

    private void evaluate(double[] poses, int edge) {
        term.place(poses, POSE * problem.from[edge], POSE * problem.to[edge]);
        term.evaluate(problem.rows, problem.rowAt[edge], problem.leftOut[edge]);
    }

    private void addMeasurement(int edge) {
        evaluate(problem.poses, edge);
        for (int i = 0; i < 2 * POSE; i++) {
            int row = unknown(edge, i);
            if (row < 0) {
                continue;
            }
            double factor = weights[edge] * SIGN[i];
            gradient.data[row] += factor * term.gradient[VARIABLE[i]];
            for (int j = 0; j < 2 * POSE; j++) {
                int column = unknown(edge, j);
                if (column >= 0) {
                    entries.addItem(row, column, factor * SIGN[j] * term.hessian[VARIABLE[i]][VARIABLE[j]]);
                }
            }
        }
    }

    /** The unknown for one of an edge's eight pose coordinates, or −1 if that pose is held. */
    private int unknown(int edge, int coordinate) {
        int node = coordinate < POSE ? problem.from[edge] : problem.to[edge];
        return node < problem.freeCount ? offset(node) + coordinate % POSE : -1;
    }

    /** The heading's gradient by u is (−u₂, u₁) / u·u. */
    private void addHold(int hold) {
        Holds holds = problem.holds;
        holds.evaluate(hold, problem.poses);
        int at = offset(holds.node(hold));
        double u1 = problem.poses[POSE * holds.node(hold) + 2];
        double u2 = problem.poses[POSE * holds.node(hold) + 3];
        double[] turn = {-u2 / (u1 * u1 + u2 * u2), u1 / (u1 * u1 + u2 * u2)};
        for (int i = 0; i < 2; i++) {
            gradient.data[at + i] += holds.gradient[i];
            entries.addItem(at + i, at + i, holds.curvature[i]);
            gradient.data[at + 2 + i] += holds.gradient[2] * turn[i];
            for (int j = 0; j < 2; j++) {
                entries.addItem(at + 2 + i, at + 2 + j, holds.curvature[2] * turn[i] * turn[j]);
            }
        }
    }

    private void addConstraint(int node) {
        int at = offset(node);
        double multiplier = problem.multipliers[node];
        for (int i = 2; i < POSE; i++) {
            double u = problem.poses[POSE * node + i];
            gradient.data[at + i] += multiplier * u;
            entries.addItem(at + i, at + i, problem.point[node] ? 1 : multiplier);
            entries.addItem(at + i, at + MULTIPLIER, u);
            entries.addItem(at + MULTIPLIER, at + i, u);
        }
        gradient.data[at + MULTIPLIER] = violation(problem.poses, node);
        entries.addItem(at + MULTIPLIER, at + MULTIPLIER, 0); // Room for η_A.
    }

    static double violation(double[] poses, int node) {
        double u1 = poses[POSE * node + 2];
        double u2 = poses[POSE * node + 3];
        return 0.5 * (u1 * u1 + u2 * u2 - 1);
    }
}
