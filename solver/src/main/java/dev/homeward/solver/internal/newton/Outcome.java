package dev.homeward.solver.internal.newton;

import dev.homeward.solver.Update;
import dev.homeward.solver.internal.SolveReport;
import dev.homeward.solver.internal.Stop;

/** How a solve went. The fields are those of {@link SolveReport}. */
public record Outcome(Stop stop, int iterations, int gaussNewtonFallbacks, int lineSearchSteps, double gradientNorm) {
    /** Of a problem that is taken as solved. */
    public static final Outcome UNTRIED = new Outcome(Stop.SMALL_STEP, 0, 0, 0, 0);

    public Update.Status status() {
        return stop.status;
    }

    public boolean diverged() {
        return status() == Update.Status.DIVERGED;
    }

    public SolveReport in(Update.Scope scope) {
        return new SolveReport(scope, stop, iterations, gaussNewtonFallbacks, lineSearchSteps, gradientNorm);
    }

    /** The work of both solves, and the end of the later one. */
    public Outcome followedBy(Outcome later) {
        return new Outcome(
                later.stop,
                iterations + later.iterations,
                gaussNewtonFallbacks + later.gaussNewtonFallbacks,
                lineSearchSteps + later.lineSearchSteps,
                later.gradientNorm);
    }

    /** The same work, with the end of the solve whose result stands. */
    public Outcome endingAs(Outcome earlier) {
        return new Outcome(earlier.stop, iterations, gaussNewtonFallbacks, lineSearchSteps, earlier.gradientNorm);
    }
}
