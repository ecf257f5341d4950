package dev.homeward.monitoring.internal.meters;

import dev.homeward.solver.Update.Scope;
import dev.homeward.solver.Update.Status;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.SolveReport;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.Timer;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;

/** The meters under {@code homeward_solver_}. */
final class SolverMeters {
    private static final double LARGEST_RECORDED = 1e9;

    private final OfScope window;
    private final OfScope wholeMap;
    private final Counter divergences;
    private final Counter trialSolves;
    private final Counter fallbacks;
    private final Counter lineSearchSteps;
    private final DistributionSummary gradientNorm;
    private final DistributionSummary costPerDegreeOfFreedom;
    private final DistributionSummary correction;

    SolverMeters(Instruments make) {
        window = new OfScope(make.with("scope", Scope.WINDOW));
        wholeMap = new OfScope(make.with("scope", Scope.MAP));
        divergences = make.counter("solver.divergences", "Solves whose result was discarded");
        trialSolves = make.counter("solver.trial.solves", "Solves that tried another start or explanation");
        fallbacks = make.counter("solver.gauss.newton.fallbacks", "Iterations that took the Gauss-Newton matrix");
        lineSearchSteps = make.counter("solver.line.search.steps", "Times that a step was shortened");
        double[] norms = {1e-6, 1e-4, 1e-3, 1e-2, 0.1, 1, 10, 100, 1e4, 1e6};
        gradientNorm = make.histogram("solver.gradient.norm", "Gradient norm at a solve's last linearisation", norms);
        double[] fits = {0.1, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 3, 5, 10, 100, 1000};
        costPerDegreeOfFreedom =
                make.histogram("solver.cost.per.dof", "Twice a map's cost per degree of freedom, after a batch", fits);
        double[] metres = {0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 100};
        correction = make.histogram("solver.correction.meters", "The furthest that a batch moved a pose", metres);
    }

    void batch(BatchReport report, long solveNanos) {
        of(report.update().scope()).duration.record(solveNanos, TimeUnit.NANOSECONDS);
        trialSolves.increment(report.findings().trialSolves());
        recordBounded(correction, report.largestCorrectionMetres());
        // Zero means that nothing is redundant yet, which says nothing about the fit.
        if (report.stats().costPerDegreeOfFreedom() > 0) {
            recordBounded(costPerDegreeOfFreedom, report.stats().costPerDegreeOfFreedom());
        }
        for (SolveReport solve : report.solves()) {
            solve(solve);
        }
    }

    long solves() {
        return window.iterations.count() + wholeMap.iterations.count();
    }

    double iterations() {
        return window.iterations.totalAmount() + wholeMap.iterations.totalAmount();
    }

    double divergences() {
        return divergences.count();
    }

    private void solve(SolveReport solve) {
        OfScope scope = of(solve.scope());
        scope.iterations.record(solve.iterations());
        Objects.requireNonNull(scope.outcomes.get(solve.status())).increment();
        fallbacks.increment(solve.gaussNewtonFallbacks());
        lineSearchSteps.increment(solve.lineSearchSteps());
        if (solve.status() == Status.DIVERGED) {
            divergences.increment();
        } else {
            recordBounded(gradientNorm, solve.gradientNorm());
        }
    }

    private OfScope of(Scope scope) {
        return scope == Scope.WINDOW ? window : wholeMap;
    }

    /** One NaN or huge value would spoil the histogram's sum for good. */
    private static void recordBounded(DistributionSummary histogram, double value) {
        if (!Double.isNaN(value)) {
            histogram.record(Math.min(value, LARGEST_RECORDED));
        }
    }

    private static final class OfScope {
        final DistributionSummary iterations;
        final Timer duration;
        final Map<Status, Counter> outcomes = new EnumMap<>(Status.class);

        OfScope(Instruments make) {
            double[] counts = {1, 2, 3, 4, 5, 7, 10, 15, 20, 30, 50, 100};
            iterations = make.histogram("solver.iterations", "Newton iterations per solve", counts);
            double[] millis = {0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 25, 50, 100, 250, 1000, 5000, 30_000};
            duration = make.timer("solver.duration", "Time in the estimator per batch", millis);
            for (Status status : Status.values()) {
                outcomes.put(status, make.with("status", status).counter("solver.solves", "Solves by outcome"));
            }
        }
    }
}
