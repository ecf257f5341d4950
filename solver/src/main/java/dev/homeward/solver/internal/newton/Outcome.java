package dev.homeward.solver.internal.newton;

import dev.homeward.solver.Update;
import dev.homeward.solver.internal.SolveReport;

/** How a solve went. The fields are those of {@link SolveReport}. */
public record Outcome(
        Update.Status status, int iterations, int gaussNewtonFallbacks, int lineSearchSteps, double gradientNorm) {
    public boolean diverged() {
        return status == Update.Status.DIVERGED;
    }

    public SolveReport in(Update.Scope scope) {
        return new SolveReport(scope, status, iterations, gaussNewtonFallbacks, lineSearchSteps, gradientNorm);
    }

    /** The work of both solves, and the end of the later one. */
    public Outcome followedBy(Outcome later) {
        return new Outcome(
                later.status,
                iterations + later.iterations,
                gaussNewtonFallbacks + later.gaussNewtonFallbacks,
                lineSearchSteps + later.lineSearchSteps,
                later.gradientNorm);
    }

    /** The same work, after going back to the result of an earlier solve. */
    public Outcome endingAs(Outcome earlier) {
        return new Outcome(earlier.status, iterations, gaussNewtonFallbacks, lineSearchSteps, earlier.gradientNorm);
    }
}
