package dev.homeward.solver.internal.newton;

import dev.homeward.solver.EstimatorOptions;
import java.util.Optional;

/** A {@link Problem} with its evaluation, and the solvers that work on it. Their buffers only grow. */
public final class Algebra {
    public final Problem problem;
    public final Evaluation evaluation = new Evaluation();
    public final LinearStart linearStart;
    public final Posterior posterior;

    private final ReducedSystem system;
    private final Solver reduced;

    public Algebra(Problem problem) {
        this.problem = problem;
        linearStart = new LinearStart(problem);
        system = new ReducedSystem(problem);
        posterior = new Posterior(problem, system);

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

    /** Empty if the matrix is singular. */
    public Optional<Springs> springs() {
        system.assembleGaussNewton(0);
        return system.factorise() ? Optional.of(new Springs(problem, system)) : Optional.empty();
    }
}
