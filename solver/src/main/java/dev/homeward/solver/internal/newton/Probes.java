package dev.homeward.solver.internal.newton;

import java.util.Arrays;
import java.util.Random;

/**
 * The forces that the edges of a solved {@link Problem} put on their second nodes, and those that pure noise would.
 *
 * <p>For a group of edges whose second node could move on its own, the sum g of their forces is the gradient by that
 * motion. Its covariance under noise is the Schur complement S of the motion, so ½ gᵀS⁻¹g is what the cost would fall
 * by. Drawing noise takes one back-substitution a probe, however many groups there are.
 */
public final class Probes {
    /** They leave a gain uncertain by 30 %, which is enough to shortlist. */
    public static final int COUNT = 24;

    /** A force is x, y and the moment. The real one comes first. */
    public static final int NUMBERS = 3 * (1 + COUNT);

    /** Per edge: the first node's heading, the second's offset, the weighted gradient, and L of the weighted information L Lᵀ. */
    private static final int STRIDE = 13;

    private final Problem problem;
    private final ReducedSystem system;

    Probes(Problem problem, ReducedSystem system) {
        this.problem = problem;
        this.system = system;
    }

    /** Adds each edge's forces to the {@link #NUMBERS} sums from its offset on, unless that is negative or the matrix is singular. */
    public void addTo(double[] sums, int[] offsets) {
        system.assembleGaussNewton(0);
        if (!system.factorise()) {
            return;
        }
        double[] edges = linearise();
        double[] forces = new double[3 * problem.edgeCount];
        double[] step = new double[3 * problem.nodeCount];
        Random random = new Random(COUNT); // Its algorithm is specified, so every machine draws the same.
        for (int probe = 0; probe <= COUNT; probe++) {
            problem.effort.charge((long) Effort.PER_EDGE_EVALUATED * problem.edgeCount);
            Arrays.fill(step, 0);
            for (int edge = 0; edge < problem.edgeCount; edge++) {
                if (probe == 0) {
                    System.arraycopy(edges, STRIDE * edge + 4, forces, 3 * edge, 3);
                } else {
                    int signs = random.nextInt(8);
                    Arrays.fill(forces, 3 * edge, 3 * edge + 3, 0);
                    addRootTimes(edges, edge, 2 * (signs & 1) - 1, (signs & 2) - 1, (signs & 4) / 2 - 1, forces);
                }
                push(edges, edge, forces, step);
            }
            system.solve(step, step);
            Arrays.fill(step, 3 * problem.freeCount, step.length, 0);
            for (int edge = 0; edge < problem.edgeCount; edge++) {
                if (offsets[edge] >= 0) {
                    relax(edges, edge, step, forces);
                    addForce(edges, edge, forces, 1, sums, offsets[edge] + 3 * probe);
                }
            }
        }
    }

    private double[] linearise() {
        double[] edges = new double[STRIDE * problem.edgeCount];
        Linearisation term = new Linearisation(problem.options);
        for (int edge = 0; edge < problem.edgeCount; edge++) {
            int from = Problem.POSE * problem.from[edge];
            double weight = problem.loss[edge].weight(term.linearise(problem, edge));
            Matrix3 root = Matrix3.ZERO.plus(weight, term.information()).cholesky();
            Matrix3 byFirst = term.jacobian(true);
            double[] gradient = term.gradient();
            double[] own = {
                problem.poses[from + 2],
                problem.poses[from + 3],
                -byFirst.get(1, 2),
                byFirst.get(0, 2),
                weight * gradient[0],
                weight * gradient[1],
                weight * gradient[2],
                root.get(0, 0),
                root.get(1, 0),
                root.get(1, 1),
                root.get(2, 0),
                root.get(2, 1),
                root.get(2, 2)
            };
            System.arraycopy(own, 0, edges, STRIDE * edge, STRIDE);
        }
        return edges;
    }

    private static void addRootTimes(double[] edges, int edge, double a, double b, double c, double[] forces) {
        int at = STRIDE * edge + 7;
        forces[3 * edge] += edges[at] * a;
        forces[3 * edge + 1] += edges[at + 1] * a + edges[at + 2] * b;
        forces[3 * edge + 2] += edges[at + 3] * a + edges[at + 4] * b + edges[at + 5] * c;
    }

    /** Jᵀf. */
    private void push(double[] edges, int edge, double[] forces, double[] gradient) {
        int at = STRIDE * edge;
        addForce(edges, edge, forces, 1, gradient, 3 * problem.to[edge]);
        addForce(edges, edge, forces, -1, gradient, 3 * problem.from[edge]);
        gradient[3 * problem.from[edge] + 2] += forces[3 * edge] * edges[at + 3] - forces[3 * edge + 1] * edges[at + 2];
    }

    /** In the map's axes. */
    private static void addForce(double[] edges, int edge, double[] forces, int sign, double[] sums, int at) {
        double cos = edges[STRIDE * edge];
        double sin = edges[STRIDE * edge + 1];
        sums[at] += sign * (cos * forces[3 * edge] - sin * forces[3 * edge + 1]);
        sums[at + 1] += sign * (sin * forces[3 * edge] + cos * forces[3 * edge + 1]);
        sums[at + 2] += sign * forces[3 * edge + 2];
    }

    /** What is left of the force after the step: f + L Lᵀ J p. */
    private void relax(double[] edges, int edge, double[] step, double[] forces) {
        int at = STRIDE * edge;
        int from = 3 * problem.from[edge];
        int to = 3 * problem.to[edge];
        double deltaX = step[to] - step[from];
        double deltaY = step[to + 1] - step[from + 1];
        double x = edges[at] * deltaX + edges[at + 1] * deltaY + edges[at + 3] * step[from + 2];
        double y = edges[at] * deltaY - edges[at + 1] * deltaX - edges[at + 2] * step[from + 2];
        double turn = step[to + 2] - step[from + 2];
        addRootTimes(
                edges,
                edge,
                edges[at + 7] * x + edges[at + 8] * y + edges[at + 10] * turn,
                edges[at + 9] * y + edges[at + 11] * turn,
                edges[at + 12] * turn,
                forces);
    }
}
