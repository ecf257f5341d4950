package dev.homeward.solver.internal.newton;

import java.util.Arrays;
import java.util.Random;
import java.util.function.ObjIntConsumer;

/**
 * The edges of a solved {@link Problem} as linear springs, until its next solve. A force is three numbers an edge, by its (d, β).
 *
 * <p>If a parameter strains the edges by M, the forces W M relax to f, and Mᵀf is the parameter's Schur complement. So parameters
 * border the matrix, and take one back-substitution each.
 */
public final class Springs {
    /** They leave a gain uncertain by 30 %, which is enough to shortlist. */
    public static final int PROBES = 24;

    /** Per edge: the first node's heading, the second's offset, the weighted gradient, and L of the weighted information L Lᵀ. */
    private static final int STRIDE = 13;

    private final Problem problem;
    private final ReducedSystem system;
    private final double[] edges;

    /** With the Gauss-Newton matrix factorised. */
    Springs(Problem problem, ReducedSystem system) {
        this.problem = problem;
        this.system = system;
        edges = new double[STRIDE * problem.edgeCount];
        linearise();
    }

    public double[] noForces() {
        return new double[3 * problem.edgeCount];
    }

    /** The forces that the measurements exert. */
    public double[] forces() {
        double[] forces = noForces();
        for (int edge = 0; edge < problem.edgeCount; edge++) {
            System.arraycopy(edges, STRIDE * edge + 4, forces, 3 * edge, 3);
        }
        return forces;
    }

    /** Visits relaxed forces: as number 0 the real ones, and then those of {@link #PROBES} draws of pure noise. */
    public void probe(ObjIntConsumer<double[]> visitor) {
        double[] forces = forces();
        Random random = new Random(PROBES); // Its algorithm is specified, so every machine draws the same.
        for (int probe = 0; probe <= PROBES; probe++) {
            for (int edge = 0; probe > 0 && edge < problem.edgeCount; edge++) {
                int signs = random.nextInt(8);
                Arrays.fill(forces, 3 * edge, 3 * edge + 3, 0);
                addRootTimes(edge, 2 * (signs & 1) - 1, (signs & 2) - 1, (signs & 4) / 2 - 1, forces);
            }
            relax(forces);
            visitor.accept(forces, probe);
        }
    }

    /** Lets the free nodes give way to the forces, which become what is then left of them. Returns each node's move in x, y and θ. */
    public double[] relax(double[] forces) {
        problem.effort.charge((long) Effort.PER_EDGE_EVALUATED * problem.edgeCount);
        double[] step = new double[3 * problem.nodeCount];
        for (int edge = 0; edge < problem.edgeCount; edge++) {
            push(edge, forces, step);
        }
        system.solve(step, step);
        Arrays.fill(step, 3 * problem.freeCount, step.length, 0);
        for (int edge = 0; edge < problem.edgeCount; edge++) {
            relaxEdge(edge, step, forces);
        }
        return step;
    }

    private void linearise() {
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
    }

    private void addRootTimes(int edge, double a, double b, double c, double[] forces) {
        int at = STRIDE * edge + 7;
        forces[3 * edge] += edges[at] * a;
        forces[3 * edge + 1] += edges[at + 1] * a + edges[at + 2] * b;
        forces[3 * edge + 2] += edges[at + 3] * a + edges[at + 4] * b + edges[at + 5] * c;
    }

    /** Jᵀf. */
    private void push(int edge, double[] forces, double[] gradient) {
        int at = STRIDE * edge;
        addForce(edge, forces, 1, gradient, 3 * problem.to[edge]);
        addForce(edge, forces, -1, gradient, 3 * problem.from[edge]);
        gradient[3 * problem.from[edge] + 2] += forces[3 * edge] * edges[at + 3] - forces[3 * edge + 1] * edges[at + 2];
    }

    /** In the map's axes. */
    void addForce(int edge, double[] forces, int sign, double[] sums, int at) {
        double cos = edges[STRIDE * edge];
        double sin = edges[STRIDE * edge + 1];
        sums[at] += sign * (cos * forces[3 * edge] - sin * forces[3 * edge + 1]);
        sums[at + 1] += sign * (sin * forces[3 * edge] + cos * forces[3 * edge + 1]);
        sums[at + 2] += sign * forces[3 * edge + 2];
    }

    /** What is left of the force after the step: f + L Lᵀ J p. */
    private void relaxEdge(int edge, double[] step, double[] forces) {
        int at = STRIDE * edge;
        int from = 3 * problem.from[edge];
        int to = 3 * problem.to[edge];
        double deltaX = step[to] - step[from];
        double deltaY = step[to + 1] - step[from + 1];
        double x = edges[at] * deltaX + edges[at + 1] * deltaY + edges[at + 3] * step[from + 2];
        double y = edges[at] * deltaY - edges[at + 1] * deltaX - edges[at + 2] * step[from + 2];
        strain(edge, x, y, step[to + 2] - step[from + 2], forces);
    }

    /** Adds the force of a change of one edge's (d, β). */
    public void strain(int edge, double x, double y, double turn, double[] forces) {
        int at = STRIDE * edge;
        addRootTimes(
                edge,
                edges[at + 7] * x + edges[at + 8] * y + edges[at + 10] * turn,
                edges[at + 9] * y + edges[at + 11] * turn,
                edges[at + 12] * turn,
                forces);
    }
}
