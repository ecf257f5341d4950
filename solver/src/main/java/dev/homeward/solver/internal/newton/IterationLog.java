package dev.homeward.solver.internal.newton;

import dev.homeward.solver.Update;
import dev.homeward.solver.internal.Iteration;
import dev.homeward.solver.internal.SolveReport;
import dev.homeward.solver.internal.Tracer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Holds the iterations of one solve and its trials for a {@link Tracer}. It evaluates nothing, as that would count as work. */
public final class IterationLog {
    private final Problem problem;
    private final List<Iteration> iterations = new ArrayList<>();
    private @Nullable Tracer tracer;
    private int trial;

    IterationLog(Problem problem) {
        this.problem = problem;
    }

    public void reportTo(@Nullable Tracer next) {
        tracer = next;
    }

    public @Nullable Tracer tracer() {
        return tracer;
    }

    /** Also drops what a solve has left that the budget broke off. */
    public void beginSolve() {
        iterations.clear();
        trial = -1;
    }

    /** The tracer gets the iterations that the outcome counts. Trial solves come after them. */
    public SolveReport report(Outcome outcome, Update.Scope scope) {
        if (tracer != null) {
            tracer.solved(scope, List.copyOf(iterations.subList(0, outcome.iterations())));
        }
        return outcome.in(scope);
    }

    void beginTrial() {
        trial++;
    }

    /** With the problem's poses where the iteration left them. */
    void add(
            int number,
            double costBefore,
            double cost,
            double step,
            double share,
            Iteration.Matrix matrix,
            double damping) {
        if (tracer != null) {
            iterations.add(
                    new Iteration(trial, number, costBefore, cost, step, share, matrix, damping, largestViolation()));
        }
    }

    /** For a solver that learns an iteration's cost only at its next evaluation. */
    void setLastCost(double cost) {
        int at = iterations.size() - 1;
        if (at >= 0 && iterations.get(at).trial() == trial) {
            iterations.set(at, iterations.get(at).withCost(cost));
        }
    }

    private double largestViolation() {
        double largest = 0;
        for (int node = 0; node < problem.freeCount; node++) {
            largest = Math.max(largest, Math.abs(BorderedSystem.violation(problem.poses, node)));
        }
        return largest;
    }
}
