package dev.homeward.solver.internal.newton;

import dev.homeward.solver.EstimatorOptions;

/** A {@link Problem} with its evaluation, and the solvers that work on it. Their buffers only grow. */
public final class Algebra {
    public final Problem problem;
    public final Evaluation evaluation = new Evaluation();
    public final LinearStart linearStart;
    public final Posterior posterior;
    public final Probes probes;
    private final ReducedSystem system;
    private final Solver reduced;

    public Algebra(Problem problem) {
        this.problem = problem;
        linearStart = new LinearStart(problem);
        system = new ReducedSystem(problem);
        posterior = new Posterior(problem, system);
        probes = new Probes(problem, system);
        reduced = new RunawayGuard(problem, new ReducedSolver(problem, system));
    }

    public Outcome solve(Tolerance tolerance) {
        Solver solver =
                problem.options.method() == EstimatorOptions.Method.BORDERED ? new BorderedSolver(problem) : reduced;
        return solver.solve(evaluation, tolerance);
    }

    public Innovation innovation() {
        return new Innovation(problem, system);
    }
}
