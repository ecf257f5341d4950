package dev.homeward.solver.internal.newton;

import static dev.homeward.solver.internal.newton.BorderedSystem.MULTIPLIER;
import static dev.homeward.solver.internal.newton.BorderedSystem.UNKNOWNS;
import static dev.homeward.solver.internal.newton.Problem.POSE;

import dev.homeward.solver.internal.Iteration.Matrix;
import dev.homeward.solver.internal.Stop;
import java.util.Arrays;

/**
 * Möller's algorithm as published: Newton steps on the {@link BorderedSystem}, a line search on the Lagrangian plus
 * an L1 term, regularisation in a zigzag through η_W and η_A, and a short emergency step when all of that fails.
 *
 * <p>The paper gives no constants, so these are ours. It stops by its own two rules, whatever the tolerance. It is
 * the reference for {@link ReducedSolver}, written for clarity; an instance serves one solve.
 */
public final class BorderedSolver implements Solver {
    private static final double L1_WEIGHT = 10;
    private static final int MOST_HALVINGS = 10;
    private static final double[] ETA_W = {0, 1e-2, 1, 1e2, 1e4, 1e6};
    private static final double[] ETA_A = {0, 1e-8, 1e-6, 1e-4, 1e-2, 1};
    private static final double EMERGENCY_LENGTH = 1e-2;
    private static final double SMALLEST_STEP = 1e-7;
    private static final double SMALLEST_GRADIENT = 1e-6;
    /** Near the solution a step changes the merit by less than rounding does, and must still be taken. */
    private static final double ROUNDING = 1e-9;

    private final Problem problem;
    private final BorderedSystem system;
    private final double[] step;
    private final double[] trialPoses;
    private final double[] trialMultipliers;

    private int iterations;
    private int regularisations;
    private int halvings;
    private double gradientNorm;

    public BorderedSolver(Problem problem) {
        this.problem = problem;
        system = new BorderedSystem(problem);
        step = new double[UNKNOWNS * problem.freeCount];
        trialPoses = Arrays.copyOf(problem.poses, POSE * problem.nodeCount);
        trialMultipliers = new double[problem.freeCount];
    }

    @Override
    public Outcome solve(Evaluation here, Tolerance tolerance) {
        problem.log.beginTrial();
        double startCost = here.objective;
        Stop stop = iterate(here, Math.min(tolerance.mostIterations(), problem.options.maxIterations()));
        problem.normalise(problem.poses);
        here.afresh(problem);
        problem.log.setLastCost(here.objective);
        here.estimateMultipliers(problem);
        if (!Double.isFinite(here.objective)) {
            stop = Stop.NOT_FINITE;
        } else if (here.objective > startCost + ROUNDING * (1 + startCost)) {
            stop = Stop.COST_ROSE;
        }
        return new Outcome(stop, iterations, regularisations, halvings, gradientNorm);
    }

    private Stop iterate(Evaluation here, int mostIterations) {
        while (iterations < mostIterations) {
            chooseTerms(here);
            problem.log.setLastCost(here.objective);
            gradientNorm = system.assemble();
            if (gradientNorm < SMALLEST_GRADIENT) {
                return Stop.SMALL_GRADIENT;
            }
            iterations++;
            if (!Double.isFinite(gradientNorm) || !takeStep(here.objective)) {
                problem.log.add(iterations, here.objective, here.objective, 0, 0, Matrix.NONE, 0);
                return Stop.NOT_FINITE;
            }
            if (Math.sqrt(Arrays.stream(step).map(value -> value * value).sum()) < SMALLEST_STEP) {
                return Stop.SMALL_STEP;
            }
        }
        return Stop.ITERATION_CAP;
    }

    /** Each iteration decides anew which terms are too close, and what weight a loss leaves the others. */
    private void chooseTerms(Evaluation here) {
        copyPoses(problem.poses, trialPoses);
        problem.normalise(problem.poses);
        here.afresh(problem);
        system.reweight(here);
        copyPoses(trialPoses, problem.poses);
    }

    /** Returns false if no regularisation makes the system solvable. */
    private boolean takeStep(double cost) {
        double merit = system.merit(problem.poses, problem.multipliers, L1_WEIGHT);
        boolean solved = false;
        // η_W and η_A take turns to rise: (0, 0), (1, 0), (1, 1), (2, 1) and so on.
        for (int turn = 0; turn < ETA_W.length + ETA_A.length - 1; turn++) {
            if (turn == 1) {
                regularisations++;
            }
            solved = system.solve(ETA_W[(turn + 1) / 2], ETA_A[turn / 2], step);
            double length = solved ? searchLine(merit) : 0;
            if (length > 0) {
                log(cost, length, ETA_W[(turn + 1) / 2]);
                return true;
            }
        }
        if (solved) {
            placeTrial(EMERGENCY_LENGTH);
            acceptTrial();
            log(cost, EMERGENCY_LENGTH, ETA_W[ETA_W.length - 1]);
        }
        return solved;
    }

    private void log(double costBefore, double length, double etaW) {
        double largest = 0;
        for (int i = 0; i < step.length; i++) {
            largest = i % UNKNOWNS == MULTIPLIER ? largest : Math.max(largest, Math.abs(step[i]));
        }
        Matrix matrix = etaW == 0 ? Matrix.EXACT : Matrix.REGULARISED;
        problem.log.add(iterations, costBefore, Double.NaN, length * largest, length, matrix, etaW);
    }

    /** Returns the share of the step taken: 0 if none helped. */
    private double searchLine(double merit) {
        double length = 1;
        for (int attempt = 0; attempt <= MOST_HALVINGS; attempt++) {
            placeTrial(length);
            double slack = attempt == 0 ? ROUNDING * (1 + Math.abs(merit)) : 0;
            if (system.merit(trialPoses, trialMultipliers, L1_WEIGHT) < merit + slack) {
                acceptTrial();
                return length;
            }
            halvings++;
            length /= 2;
        }
        return 0;
    }

    private void placeTrial(double length) {
        for (int node = 0; node < problem.freeCount; node++) {
            int at = system.offset(node);
            for (int i = 0; i < POSE; i++) {
                trialPoses[POSE * node + i] = problem.poses[POSE * node + i] + length * step[at + i];
            }
            trialMultipliers[node] = problem.multipliers[node] + length * step[at + MULTIPLIER];
        }
    }

    private void acceptTrial() {
        copyPoses(trialPoses, problem.poses);
        System.arraycopy(trialMultipliers, 0, problem.multipliers, 0, problem.freeCount);
    }

    private void copyPoses(double[] source, double[] target) {
        System.arraycopy(source, 0, target, 0, POSE * problem.freeCount);
    }
}
