package dev.homeward.bench.internal.speed;

import dev.homeward.bench.internal.data.Dataset;
import dev.homeward.bench.internal.data.Replayed;
import dev.homeward.bench.internal.data.Table;
import dev.homeward.simulator.internal.Scenarios;
import dev.homeward.simulator.internal.Simulation;
import dev.homeward.solver.EstimatorOptions;
import java.io.IOException;

/** How the estimator's time changes at ten times the poses, and at ten times the robots. */
public final class Scaling {
    private Scaling() {}

    public static void print() throws IOException {
        Replayed.warmUp(Dataset.of(Scenarios.cleaning(800, 0, 1)), Replayed.POSE_BY_POSE, EstimatorOptions.defaults());
        Table table = new Table(
                "Ten times the poses and robots",
                "Simulation | Poses | Time a pose | 99th percentile | Worst batch",
                "%s | %,d | %.3f ms | %.2f ms | %.0f ms");
        row(table, "1 robot", Scenarios.cleaning(2_000, 0, 1));
        row(table, "1 robot", Scenarios.cleaning(20_000, 0, 1));
        row(table, "100 robots, a map each", Scenarios.fleet(100, 1, 300, 0, 1));
        row(table, "1,000 robots, a map each", Scenarios.fleet(1_000, 1, 300, 0, 1));
        row(table, "3 robots in one map", Scenarios.fleet(3, 3, 300, 0, 1));
        row(table, "30 robots in one map", Scenarios.fleet(30, 30, 300, 0, 1));
    }

    private static void row(Table table, String name, Simulation simulation) throws IOException {
        Replayed run = Replayed.once(Dataset.of(simulation), Replayed.POSE_BY_POSE, EstimatorOptions.defaults());
        table.row(name, run.poses(), run.millis() / run.poses(), run.batchMillis(0.99), run.batchMillis(1));
    }
}
