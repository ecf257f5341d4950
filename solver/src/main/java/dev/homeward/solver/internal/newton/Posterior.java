package dev.homeward.solver.internal.newton;

import dev.homeward.solver.internal.Geometry;
import dev.homeward.solver.internal.sparse.BlockCholesky;
import dev.homeward.solver.internal.sparse.Buffers;
import dev.homeward.solver.internal.sparse.FactorPattern;
import dev.homeward.solver.internal.sparse.SelectedInverse;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The covariances of a solved {@link Problem}: blocks of the inverse of its Gauss-Newton matrix. They hold until the
 * next solve.
 *
 * <p>A point's padding follows the heading of a pose that sees it. That changes no other variance, and tells which
 * share of the point's error is a turn of the map around it.
 */
public final class Posterior {
    /** Stands for a variance that nothing bounds, and is small enough to compute with. */
    public static final double UNBOUNDED = 1e12;

    /** The weight of a point's padding: far above a heading's own, and far below what would cancel that. */
    private static final double PADDING_WEIGHT = 1e7;

    /** The solver's own damping would shrink a variance of 1,000 m² noticeably, so less is tried first. */
    private static final double FIRST_DAMPING = 1e-13;

    /** Of a variance. Damping that changes it by less is no matter. */
    private static final double NOTABLE_SHARE = 0.01;

    private final Problem problem;
    private final ReducedSystem system;
    private final SelectedInverse inverse;
    private double damping;
    private boolean dampsAll;

    /** Per free point, the edge to the pose that its padding follows, or −1. */
    private int[] observedBy = {};

    /** Per free node, the trace of its diagonal block. */
    private double[] traces = {};

    public Posterior(Problem problem, ReducedSystem system) {
        this.problem = problem;
        this.system = system;
        inverse = new SelectedInverse(problem.pattern());
    }

    /** Takes the held nodes for exact. Returns false if the matrix is not finite. */
    public boolean invert() {
        boolean factorised = factorise();
        if (factorised) {
            invertFactor();
        }
        return factorised;
    }

    /**
     * The marginals of the free nodes, if the held ones have these; null if the matrix is not finite. The held ones'
     * errors are taken as fully correlated: one rigid motion, which each of them shares to its own extent.
     *
     * @param ofHeld null if they are exact
     */
    public Matrix3 @Nullable [] marginals(@Nullable IntFunction<Matrix3> ofHeld) {
        if (!factorise()) {
            return null;
        }
        double[][] carried = ofHeld == null ? null : carry(ofHeld);
        invertFactor();
        Matrix3[] marginals = new Matrix3[problem.freeCount];
        Arrays.setAll(marginals, node -> Matrix3.of(inverse.block(node, node)));
        if (dampsAll
                || IntStream.range(0, problem.freeCount)
                        .anyMatch(node -> problem.loose[node] && restsOnDamping(node, marginals[node]))) {
            markUndetermined(marginals);
        }
        for (int node = 0; carried != null && node < marginals.length; node++) {
            int at = 3 * node;
            double[] a = carried[0], b = carried[1], c = carried[2];
            Matrix3 share =
                    Matrix3.of(a[at], b[at], c[at], a[at + 1], b[at + 1], c[at + 1], a[at + 2], b[at + 2], c[at + 2]);
            marginals[node] = marginals[node].plus(1, share.times(share.transposed()));
        }
        return marginals;
    }

    private void invertFactor() {
        problem.effort.charge(2 * problem.pattern().operations());
        inverse.invert(system.cholesky());
    }

    private boolean factorise() {
        for (damping = FIRST_DAMPING; damping < 1; damping *= 100) {
            dampsAll = damping > ReducedSystem.LOOSE_DAMPING * 10;
            if (factoriseWith(damping)) {
                return true;
            }
        }
        return false;
    }

    private boolean factoriseWith(double share) {
        double[] matrix = system.assembleInformation(dampsAll ? share / 1e3 : 0, share);
        FactorPattern pattern = problem.pattern();
        observedBy = Buffers.atLeast(observedBy, problem.nodeCount);
        traces = Buffers.atLeast(traces, problem.nodeCount);
        for (int node = 0; node < problem.freeCount; node++) {
            int at = BlockCholesky.BLOCK * pattern.diagonalSlot(node);
            observedBy[node] = -1;
            traces[node] = matrix[at] + matrix[at + 4] + (problem.point[node] ? 0 : matrix[at + 8]);
        }
        for (int edge = problem.edgeCount - 1; edge >= 0; edge--) {
            int pose = problem.from[edge];
            int point = problem.to[edge];
            if (problem.point[point]
                    && point < problem.freeCount
                    && observedBy[point] < 0
                    && !problem.point[pose]
                    && problem.loss[edge] != Loss.SHELVED) {
                observedBy[point] = edge;
                matrix[BlockCholesky.BLOCK * pattern.diagonalSlot(point) + 8] = PADDING_WEIGHT;
                if (pose < problem.freeCount) {
                    matrix[BlockCholesky.BLOCK * pattern.diagonalSlot(pose) + 8] += PADDING_WEIGHT;
                    matrix[BlockCholesky.BLOCK * problem.slot[edge] + 8] -= PADDING_WEIGHT;
                }
            }
        }
        return system.factorise();
    }

    private boolean restsOnDamping(int node, Matrix3 marginal) {
        return (damping * traces[node] + damping / 10) * marginal.trace() > NOTABLE_SHARE;
    }

    /** A variance that falls with more damping is the damping's, and not the measurements'. */
    private void markUndetermined(Matrix3[] marginals) {
        if (!factoriseWith(4 * damping)) {
            return;
        }
        invertFactor();
        for (int node = 0; node < marginals.length; node++) {
            double[] damped = inverse.block(node, node);
            double[] raise = new double[3];
            for (int i = 0; i < 3; i++) {
                raise[i] = damped[4 * i] < (1 - 10 * NOTABLE_SHARE) * marginals[node].get(i, i) ? UNBOUNDED : 0;
            }
            marginals[node] = marginals[node].plus(1, Matrix3.diagonal(raise[0], raise[1], raise[2]));
        }
    }

    /** −H⁻¹ H′ A, a column each, where H′ couples the free nodes to the held ones, and A Aᵀ is a held one's covariance. */
    private double[][] carry(IntFunction<Matrix3> ofHeld) {
        double[][] columns = new double[3][3 * problem.nodeCount];
        Matrix3[] roots = new Matrix3[problem.nodeCount - problem.freeCount];
        Arrays.setAll(roots, i -> headingFirstRoot(ofHeld.apply(problem.freeCount + i)));
        Linearisation term = new Linearisation(problem.options);
        for (int edge = 0; edge < problem.edgeCount; edge++) {
            boolean fromIsFree = problem.from[edge] < problem.freeCount;
            if (fromIsFree != (problem.to[edge] < problem.freeCount)) {
                int free = fromIsFree ? problem.from[edge] : problem.to[edge];
                Matrix3 root = roots[(fromIsFree ? problem.to[edge] : problem.from[edge]) - problem.freeCount];
                double weight = problem.loss[edge].weight(term.linearise(problem, edge));
                Matrix3 pull = term.jacobian(fromIsFree)
                        .transposed()
                        .times(term.information())
                        .times(term.jacobian(!fromIsFree))
                        .times(root);
                for (int column = 0; column < 3; column++) {
                    for (int i = 0; i < 3; i++) {
                        columns[column][3 * free + i] += weight * pull.get(i, column);
                    }
                    columns[column][3 * free + 2] -=
                            observedBy[free] == edge ? PADDING_WEIGHT * root.get(2, column) : 0;
                }
            }
        }
        for (double[] column : columns) {
            system.solve(column, column);
        }
        return columns;
    }

    /** With the heading first, the roots of two covariances that differ by a rigid motion differ by just that motion. */
    private static Matrix3 headingFirstRoot(Matrix3 covariance) {
        Matrix3 headingFirst = Matrix3.of(0, 0, 1, 1, 0, 0, 0, 1, 0);
        return headingFirst.transposed().times(headingFirst.around(covariance).cholesky());
    }

    /**
     * What would change without an edge.
     *
     * @param gain by how much the cost would fall
     * @param metres how far from the measured offset its two ends would then lie
     * @param uncertainty the variance of what it measures, as the map knows that, in units of its own and summed over its readings
     */
    public record Omission(double gain, double metres, double uncertainty) {}

    /**
     * After {@link #invert}: Baarda's test. In units of the edge's own noise its residual r would become (I − S)⁻¹ r, for
     * the covariance S of what it measures.
     *
     * @param leastRedundancy bounds I − S, because what nothing else checks has only the solver's tolerance for a residual
     */
    public Omission omit(int edge, Linearisation term, double leastRedundancy) {
        return omit(edge, problem.rows, problem.rowAt[edge], term, leastRedundancy);
    }

    /** The same for some of its terms, which are this row. The gain is as if they had their full weight. */
    public Omission omit(int edge, double[] rows, int at, Linearisation term, double leastRedundancy) {
        double weight =
                problem.loss[edge] == Loss.TRUSTED ? 1 : problem.loss[edge].weight(term.linearise(problem, edge));
        int from = problem.from[edge];
        int to = problem.to[edge];
        term.linearise(problem.poses, Problem.POSE * from, Problem.POSE * to, rows, at);
        Matrix3 cross = term.jacobian(true)
                .times(block(from, to))
                .times(term.jacobian(false).transposed());
        Matrix3 measured = term.jacobian(true)
                .around(block(from, from))
                .plus(1, term.jacobian(false).around(block(to, to)))
                .plus(1, cross)
                .plus(1, cross.transposed());
        Matrix3.Spectrum information = term.information().spectrum();
        double least = Matrix3.ROUNDING * term.information().trace();
        Matrix3 root = information.map(value -> value > least ? Math.sqrt(value) : 0);
        Matrix3 inverseRoot = information.map(value -> value > least ? 1 / Math.sqrt(value) : 0);
        double[] residual = inverseRoot.times(term.gradient());
        Matrix3 growth =
                root.around(measured).spectrum().map(value -> 1 / Math.max(1 - weight * value, leastRedundancy));
        double[] error = inverseRoot.times(growth.times(residual));
        return new Omission(
                growth.form(residual) / 2,
                Geometry.length(error[0], error[1]),
                root.around(measured).trace());
    }

    private Matrix3 block(int row, int column) {
        return Math.max(row, column) < problem.freeCount ? Matrix3.of(inverse.block(row, column)) : Matrix3.ZERO;
    }
}
