package dev.homeward.bench.internal.studies;

import dev.homeward.bench.internal.data.Dataset;
import dev.homeward.bench.internal.data.PlainGraph;
import dev.homeward.bench.internal.data.Table;
import dev.homeward.simulator.internal.Scenarios;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.EstimatorOptions.Method;
import dev.homeward.solver.EstimatorOptions.RotationCost;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.Update.Status;
import dev.homeward.solver.internal.newton.BorderedSolver;
import dev.homeward.solver.internal.newton.Evaluation;
import dev.homeward.solver.internal.newton.Outcome;
import dev.homeward.solver.internal.newton.Problem;
import dev.homeward.solver.internal.newton.ReducedSolver;
import dev.homeward.solver.internal.newton.ReducedSystem;
import dev.homeward.solver.internal.newton.Solver;
import dev.homeward.solver.internal.newton.Tolerance;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * Both solvers and the three rotation costs on the paper's experiment, each run solved at once from dead reckoning
 * as in the paper. A run's optimum is where the reduced solver ends when it starts from the true poses.
 */
public final class SolverStudy {
    private static final double FAILURE_METRES = 0.05;

    record Trial(Outcome outcome, boolean failed) {}

    private SolverStudy() {}

    public static void print(int runs) {
        Table table = new Table(
                "Solvers and rotation costs, " + runs + " runs",
                "Solver | Rotation cost | Over 5 cm from the optimum | Diverged | At the iteration cap | Median iterations | 99th percentile | Most | Runs that needed a guard",
                "%s | %s | %d | %d | %d | %d | %d | %d | %d");
        for (Method method : Method.values()) {
            for (RotationCost variant : RotationCost.values()) {
                EstimatorOptions options =
                        EstimatorOptions.defaults().withMethod(method).withRotationCost(variant);
                List<Trial> trials = IntStream.rangeClosed(1, runs)
                        .mapToObj(seed -> trial(seed, options))
                        .toList();
                int[] iterations = trials.stream()
                        .mapToInt(trial -> trial.outcome().iterations())
                        .sorted()
                        .toArray();
                table.row(
                        method.name().toLowerCase(Locale.ROOT),
                        variant.name().toLowerCase(Locale.ROOT),
                        trials.stream().filter(Trial::failed).count(),
                        trials.stream()
                                .filter(trial -> trial.outcome().diverged())
                                .count(),
                        trials.stream()
                                .filter(trial -> trial.outcome().status() == Status.MAX_ITERATIONS)
                                .count(),
                        iterations[runs / 2],
                        iterations[runs * 99 / 100],
                        iterations[runs - 1],
                        trials.stream()
                                .filter(trial -> trial.outcome().gaussNewtonFallbacks() > 0)
                                .count());
            }
        }
    }

    static Trial trial(long seed, EstimatorOptions options) {
        Dataset run = Dataset.of(Scenarios.paper(1, 0, seed));
        PlainGraph graph = new PlainGraph(run.events());
        Problem optimum = graph.problem(
                EstimatorOptions.defaults(),
                graph.ids().stream().map(run.reference()::get).toList());
        solve(optimum, Method.REDUCED);
        Problem problem = graph.problem(options, graph.start());
        Outcome outcome = solve(problem, options.method());

        double sum = 0;
        for (int node = 0; node < problem.nodeCount(); node++) {
            Pose2 offset = optimum.pose(node).between(problem.pose(node));
            sum += offset.x() * offset.x() + offset.y() * offset.y();
        }
        return new Trial(outcome, !(Math.sqrt(sum / problem.nodeCount()) <= FAILURE_METRES));
    }

    private static Outcome solve(Problem problem, Method method) {
        Evaluation start = new Evaluation();
        start.afresh(problem);
        start.estimateMultipliers(problem);
        Solver solver = method == Method.BORDERED
                ? new BorderedSolver(problem)
                : new ReducedSolver(problem, new ReducedSystem(problem));
        return solver.solve(start, Tolerance.FINAL);
    }
}
