package dev.homeward.solver.internal.estimator;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.internal.newton.BorderedSolver;
import dev.homeward.solver.internal.newton.Evaluation;
import dev.homeward.solver.internal.newton.Innovation;
import dev.homeward.solver.internal.newton.LinearStart;
import dev.homeward.solver.internal.newton.Outcome;
import dev.homeward.solver.internal.newton.Problem;
import dev.homeward.solver.internal.newton.ReducedSolver;
import dev.homeward.solver.internal.newton.ReducedSystem;
import dev.homeward.solver.internal.newton.RunawayGuard;
import dev.homeward.solver.internal.newton.Solver;
import dev.homeward.solver.internal.newton.Tolerance;

/** The problem being solved, and the solvers and buffers that work on it. */
public final class Scratch {
    final Problem problem = new Problem();
    final Evaluation evaluation = new Evaluation();
    final Selection selection = new Selection(problem, evaluation);
    final Window window = new Window();
    final LinearStart linearStart = new LinearStart(problem);

    private final ReducedSystem system = new ReducedSystem(problem);
    private final Solver reduced = new RunawayGuard(problem, new ReducedSolver(problem, system));

    Outcome solve(EstimatorOptions options, Tolerance tolerance) {
        Solver solver = options.method() == EstimatorOptions.Method.BORDERED ? new BorderedSolver(problem) : reduced;
        return solver.solve(evaluation, tolerance);
    }

    Innovation innovation() {
        return new Innovation(problem, system);
    }
}
