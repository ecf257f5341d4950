package dev.homeward.solver.internal.newton;

import static dev.homeward.solver.internal.newton.Problem.POSE;

import dev.homeward.solver.internal.sparse.Buffers;
import dev.homeward.solver.internal.sparse.ComplexCholesky;
import dev.homeward.solver.internal.sparse.FactorPattern;
import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * A start for a graph of motions that needs no guess. It fits the orientation vectors to u′ = Qu without their
 * constraints, normalises them, and then fits the positions to x′ = x + U(dx, dy). Both fits are linear.
 */
public final class LinearStart {
    private static final int POSITION = 0;
    private static final int ORIENTATION = 2;
    /** Keeps what no motion determines at its guess. */
    private static final double DAMPING = 1e-12;

    private static final double PINNING = 1e100;

    private final Problem problem;
    private final FactorPattern pattern;
    private final ComplexCholesky cholesky;
    private double[] matrix = {};
    private double[] shift = {};

    public LinearStart(Problem problem) {
        this.problem = problem;
        pattern = problem.pattern();
        cholesky = new ComplexCholesky(pattern);
    }

    /** Moves the problem to the fit if that costs less than its poses do, and keeps {@code here} at its poses. */
    public void improve(Evaluation here) {
        double costOfGuess = here.objective;
        Problem.Checkpoint guess = problem.checkpoint();
        fit(
                edge -> Row.hasOffset(problem.rows, problem.rowAt[edge]) && problem.loss[edge] != Loss.SHELVED,
                node -> false);
        here.afresh(problem);
        if (!(here.objective < costOfGuess)) {
            guess.restore();
            here.afresh(problem);
        }
        here.estimateMultipliers(problem);
    }

    /** How far the fit of all edges, none of them shelved, would turn any pose, as a chord. It leaves the poses as they are. */
    public double largestTurn() {
        double[] before = Arrays.copyOf(problem.poses, POSE * problem.freeCount);
        problem.analyse();
        problem.effort.charge(pattern.operations());
        fit(ORIENTATION, edge -> true, node -> false);
        problem.normalise(problem.poses);
        double largest = 0;
        for (int at = ORIENTATION; at < before.length; at += POSE) {
            double cos = problem.poses[at] - before[at];
            double sin = problem.poses[at + 1] - before[at + 1];
            largest = Math.max(largest, cos * cos + sin * sin);
        }
        System.arraycopy(before, 0, problem.poses, 0, before.length);
        return Math.sqrt(largest);
    }

    /** Moves the nodes that are not pinned to the fit of the chosen edges, none of which may be shelved. */
    public void fit(IntPredicate chosen, IntPredicate pinned) {
        problem.analyse();
        problem.effort.charge((long) Effort.PER_EDGE_ASSEMBLED * problem.edgeCount + pattern.operations() / 2);
        fit(ORIENTATION, chosen, pinned);
        problem.normalise(problem.poses);
        fit(POSITION, chosen, pinned);
    }

    private void fit(int part, IntPredicate chosen, IntPredicate pinned) {
        matrix = cholesky.clear();
        shift = Buffers.atLeast(shift, 2 * problem.freeCount);
        Arrays.fill(shift, 0, 2 * problem.freeCount, 0);
        for (int edge = 0; edge < problem.edgeCount; edge++) {
            if (!chosen.test(edge)) {
                continue;
            }
            if (part == ORIENTATION) {
                addTurn(edge);
            } else {
                addOffset(edge);
            }
        }
        for (int node = 0; node < problem.freeCount; node++) {
            int at = 2 * pattern.diagonalSlot(node);
            matrix[at] += pinned.test(node) ? PINNING : DAMPING * (1 + matrix[at]);
        }
        if (cholesky.factorise()) {
            cholesky.solve(shift);
            for (int node = 0; node < problem.freeCount; node++) {
                problem.poses[POSE * node + part] += shift[2 * pattern.column(node)];
                problem.poses[POSE * node + part + 1] += shift[2 * pattern.column(node) + 1];
            }
        }
    }

    private void addTurn(int edge) {
        double[] poses = problem.poses;
        int at = problem.rowAt[edge];
        int from = POSE * problem.from[edge] + ORIENTATION;
        int to = POSE * problem.to[edge] + ORIENTATION;
        double cos = problem.rows[at + Row.TURN_COS];
        double sin = problem.rows[at + Row.TURN_SIN];
        double errorX = poses[to] - (cos * poses[from] - sin * poses[from + 1]);
        double errorY = poses[to + 1] - (sin * poses[from] + cos * poses[from + 1]);
        add(edge, problem.rows[at + Row.TURN_WEIGHT], cos, sin, errorX, errorY);
    }

    private void addOffset(int edge) {
        double[] poses = problem.poses;
        double[] rows = problem.rows;
        int at = problem.rowAt[edge];
        int from = POSE * problem.from[edge];
        int to = POSE * problem.to[edge];
        double dx = Row.motionX(rows, at);
        double dy = Row.motionY(rows, at);
        double errorX = poses[to] - poses[from] - (poses[from + 2] * dx - poses[from + 3] * dy);
        double errorY = poses[to + 1] - poses[from + 1] - (poses[from + 3] * dx + poses[from + 2] * dy);
        // One weight for both axes: det W / trace W is the inverse of their summed variances.
        double trace = rows[at + Row.W_XX] + rows[at + Row.W_YY];
        double determinant = rows[at + Row.W_XX] * rows[at + Row.W_YY] - rows[at + Row.W_XY] * rows[at + Row.W_XY];
        add(edge, trace > 0 ? determinant / trace : 0, 1, 0, errorX, errorY);
    }

    /** The normal equations of weight · |error + shift′ − q · shift|², for the complex number q = (cos, sin). */
    private void add(int edge, double weight, double cos, double sin, double errorX, double errorY) {
        int from = problem.from[edge];
        int to = problem.to[edge];
        if (from < problem.freeCount) {
            matrix[2 * pattern.diagonalSlot(from)] += weight;
            shift[2 * pattern.column(from)] += weight * (cos * errorX + sin * errorY);
            shift[2 * pattern.column(from) + 1] += weight * (cos * errorY - sin * errorX);
        }
        if (to < problem.freeCount) {
            matrix[2 * pattern.diagonalSlot(to)] += weight;
            shift[2 * pattern.column(to)] -= weight * errorX;
            shift[2 * pattern.column(to) + 1] -= weight * errorY;
        }
        if (from < problem.freeCount && to < problem.freeCount) {
            matrix[2 * problem.slot[edge]] -= weight * cos;
            matrix[2 * problem.slot[edge] + 1] -=
                    pattern.column(to) > pattern.column(from) ? weight * sin : -weight * sin;
        }
    }
}
