package dev.homeward.solver.internal.newton;

import static dev.homeward.solver.internal.newton.Problem.POSE;

import dev.homeward.solver.internal.sparse.Buffers;
import dev.homeward.solver.internal.sparse.IntList;
import java.util.Arrays;

/** The cost F of a problem at poses with unit orientation vectors, and its first derivatives. */
public final class Evaluation {
    /** F: the sum of the measurements' costs, each under its loss, and of the holds'. */
    double objective;
    /** By (x, y, θ) of each node. */
    double[] gradient = {};
    /** u·∂F/∂u of each node. Its negative is the paper's estimate of the multiplier. */
    double[] radial = {};

    double[] edgeCost = {};

    private final LocalTerm term = new LocalTerm();
    private final IntList tooClose = new IntList();
    private double plainCost;
    private double ofMeasurements;
    private boolean anyLeftOut;

    /** Evaluates at the problem's poses as a solve does at its start, with exactly the close terms left out. */
    public void afresh(Problem problem) {
        Arrays.fill(problem.leftOut, 0, problem.edgeCount, false);
        anyLeftOut = false;
        at(problem, problem.poses);
        leaveOutCloseTerms(problem);
    }

    boolean leavesTermsOut() {
        return anyLeftOut;
    }

    /** Brings an evaluation at the problem's poses to what {@link #afresh} would give, and tells whether terms came back. */
    boolean readmitTerms(Problem problem) {
        if (!anyLeftOut) {
            return false;
        }
        boolean[] before = Arrays.copyOf(problem.leftOut, problem.edgeCount);
        afresh(problem);
        return !Arrays.equals(before, 0, before.length, problem.leftOut, 0, before.length);
    }

    /** Leaves out the terms whose poses have come too close, and tells whether there were any. */
    boolean leaveOutCloseTerms(Problem problem) {
        if (tooClose.isEmpty()) {
            return false;
        }
        for (int i = 0; i < tooClose.size(); i++) {
            problem.leftOut[tooClose.get(i)] = true;
        }
        anyLeftOut = true;
        at(problem, problem.poses);
        return true;
    }

    void at(Problem problem, double[] poses) {
        problem.effort.charge((long) Effort.PER_EDGE_EVALUATED * problem.edgeCount);
        gradient = Buffers.atLeast(gradient, 3 * problem.nodeCount);
        radial = Buffers.atLeast(radial, problem.nodeCount);
        edgeCost = Buffers.atLeast(edgeCost, problem.edgeCount);
        Arrays.fill(gradient, 0, 3 * problem.nodeCount, 0);
        Arrays.fill(radial, 0, problem.nodeCount, 0);
        tooClose.clear();
        term.configure(problem.options);
        objective = 0;
        plainCost = 0;
        for (int edge = 0; edge < problem.edgeCount; edge++) {
            add(problem, poses, edge);
        }
        ofMeasurements = objective;
        Holds holds = problem.holds;
        for (int hold = 0; hold < holds.size(); hold++) {
            objective += holds.evaluate(hold, poses);
            for (int i = 0; i < 3; i++) {
                gradient[3 * holds.node(hold) + i] += holds.gradient[i];
            }
        }
    }

    private void add(Problem problem, double[] poses, int edge) {
        int from = problem.from[edge];
        int to = problem.to[edge];
        term.place(poses, POSE * from, POSE * to);
        term.evaluate(problem.rows, problem.rowAt[edge], problem.leftOut[edge]);
        if (term.tooClose) {
            tooClose.add(edge);
        }
        Loss loss = problem.loss[edge];
        double weight = loss.weight(term.cost);
        edgeCost[edge] = term.cost;
        plainCost += term.cost;
        objective += loss.value(term.cost);

        double cos = poses[POSE * from + 2];
        double sin = poses[POSE * from + 3];
        double worldX = weight * (cos * term.gx - sin * term.gy);
        double worldY = weight * (sin * term.gx + cos * term.gy);
        gradient[3 * from] -= worldX;
        gradient[3 * from + 1] -= worldY;
        // Turning the first pose moves d by (y, −x) and β by −1.
        gradient[3 * from + 2] += weight * (term.gx * term.y - term.gy * term.x - term.gb);
        gradient[3 * to] += worldX;
        gradient[3 * to + 1] += worldY;
        gradient[3 * to + 2] += weight * term.gb;
        radial[from] += weight * term.radial;
        radial[to] += weight * term.radialTo;
    }

    /** Sets the multipliers of the free poses to the paper's estimate, λ = −u·∂F/∂u. */
    public void estimateMultipliers(Problem problem) {
        for (int node = 0; node < problem.freeCount; node++) {
            problem.multipliers[node] = -radial[node];
        }
    }

    double gradientNorm(Problem problem) {
        double sum = 0;
        for (int i = 0; i < 3 * problem.freeCount; i++) {
            sum += gradient[i] * gradient[i];
        }
        return Math.sqrt(sum);
    }

    /** Without the holds. */
    public double objective() {
        return ofMeasurements;
    }

    public double costOfHolds() {
        return objective - ofMeasurements;
    }

    /** The cost without losses. */
    public double plainCost() {
        return plainCost;
    }

    /** The cost of one measurement, without its loss. */
    public double cost(int edge) {
        return edgeCost[edge];
    }

    public double radial(int node) {
        return radial[node];
    }
}
