package dev.homeward.bench.internal.studies;

import dev.homeward.bench.internal.data.Dataset;
import dev.homeward.bench.internal.data.Replayed;
import dev.homeward.bench.internal.data.Table;
import dev.homeward.simulator.internal.Scenarios;
import dev.homeward.simulator.internal.Simulation;
import dev.homeward.solver.EstimatorOptions;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.IntFunction;

/** What the rule for whole-map solves loses, on scenes that its constants were not chosen on. */
public final class StrainStudy {
    private static final int SEEDS = 5;

    private StrainStudy() {}

    public static void print() throws IOException {
        Table table = new Table(
                "Live error against the truth, ÷ that of solving all poses at every batch",
                "Scene | Median of five seeds | Worst",
                "%s | %.2f | %.2f");
        row(table, "cleaning, 800 poses", seed -> Scenarios.cleaning(800, 0, seed));
        row(table, "fleet, 4 robots in one map, 200 poses each", seed -> Scenarios.fleet(4, 4, 200, 0, seed));
        row(table, "site, 1 robot, 1,500 poses", seed -> Scenarios.site(1, 1500, 0, seed));
        row(table, "site, 3 robots, 500 poses each", seed -> Scenarios.site(3, 500, 0, seed));
    }

    private static void row(Table table, String name, IntFunction<Simulation> scene) throws IOException {
        double[] ratios = new double[SEEDS];
        for (int i = 0; i < SEEDS; i++) {
            Dataset dataset = Dataset.of(scene.apply(101 + i));
            EstimatorOptions options = EstimatorOptions.defaults();
            ratios[i] = Replayed.once(dataset, Replayed.POSE_BY_POSE, options).liveError()
                    / Replayed.once(dataset, Replayed.POSE_BY_POSE, options.withWindow(options.history()))
                            .liveError();
        }
        Arrays.sort(ratios);
        table.row(name, ratios[SEEDS / 2], ratios[SEEDS - 1]);
    }
}
