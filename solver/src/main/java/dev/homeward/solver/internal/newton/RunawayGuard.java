package dev.homeward.solver.internal.newton;

import static dev.homeward.solver.internal.newton.Problem.POSE;

import java.util.Arrays;

/**
 * Keeps loose poses from leaving for infinity. When noise makes a pose's few bearings diverge instead of cross, the
 * cost falls all the way out. If a pose has moved further than the problem is wide, and would go as far again at
 * next to no cost, its position is not determined: the solve is repeated with it held at its guess.
 */
public final class RunawayGuard implements Solver {
    /** The cost of one standard deviation. */
    private static final double NEXT_TO_NOTHING = 0.5;

    private final Problem problem;
    private final Solver solver;
    private final Evaluation probe = new Evaluation();

    public RunawayGuard(Problem problem, Solver solver) {
        this.problem = problem;
        this.solver = solver;
    }

    @Override
    public Outcome solve(Evaluation here, Tolerance tolerance) {
        if (!problem.anyLoose) {
            return solver.solve(here, tolerance);
        }
        try {
            return solveGuarded(here, tolerance);
        } finally {
            Arrays.fill(problem.pinned, 0, problem.freeCount, false);
        }
    }

    private Outcome solveGuarded(Evaluation here, Tolerance tolerance) {
        double[] start = Arrays.copyOf(problem.poses, POSE * problem.nodeCount);
        Outcome outcome = solver.solve(here, tolerance);
        if (!outcome.diverged() && pinRunaways(start, here.objective())) {
            System.arraycopy(start, 0, problem.poses, 0, start.length);
            here.afresh(problem);
            here.estimateMultipliers(problem);
            outcome = outcome.followedBy(solver.solve(here, tolerance));
        }
        return outcome;
    }

    private boolean pinRunaways(double[] start, double cost) {
        double width = Math.max(span(start, 0), span(start, 1));
        boolean found = false;
        for (int node = 0; node < problem.freeCount; node++) {
            double movedX = problem.poses[POSE * node] - start[POSE * node];
            double movedY = problem.poses[POSE * node + 1] - start[POSE * node + 1];
            if (problem.loose[node]
                    && isBeyond(movedX, movedY, width)
                    && costFurtherOut(start, movedX, movedY, width) < cost + NEXT_TO_NOTHING) {
                problem.pinned[node] = true;
                found = true;
            }
        }
        return found;
    }

    /** Repeats a movement for all the poses that made it together. */
    private double costFurtherOut(double[] start, double movedX, double movedY, double width) {
        double[] further = Arrays.copyOf(problem.poses, start.length);
        for (int at = 0; at < POSE * problem.freeCount; at += POSE) {
            if (!isBeyond(further[at] - start[at] - movedX, further[at + 1] - start[at + 1] - movedY, width)) {
                further[at] += movedX;
                further[at + 1] += movedY;
            }
        }
        probe.at(problem, further);
        return probe.objective();
    }

    private static boolean isBeyond(double x, double y, double distance) {
        return x * x + y * y > distance * distance;
    }

    private static double span(double[] poses, int axis) {
        double lowest = poses[axis];
        double highest = lowest;
        for (int at = axis; at < poses.length; at += POSE) {
            lowest = Math.min(lowest, poses[at]);
            highest = Math.max(highest, poses[at]);
        }
        return highest - lowest;
    }
}
