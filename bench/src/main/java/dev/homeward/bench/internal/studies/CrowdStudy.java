package dev.homeward.bench.internal.studies;

import dev.homeward.bench.internal.data.Dataset;
import dev.homeward.bench.internal.data.Replayed;
import dev.homeward.bench.internal.data.Table;
import dev.homeward.simulator.internal.Scenarios;
import dev.homeward.solver.EstimatorOptions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.LongStream;

/** Robots that start together at the simulator's site, each with a rough guess, before any links join them. */
public final class CrowdStudy {
    private static final int POSES_EACH = 20;

    private CrowdStudy() {}

    /** Of all poses that any update held. */
    record Errors(double worstMetres, double liveMetres, double finalMetres, int cappedBatches) {}

    public static void print(long firstSeed) {
        Table table = new Table(
                "Robots that start together",
                "Robots | Options | Seeds | Worst published pose | Live error | Final error | Batches at the iteration cap",
                "%,d | %s | %d | %.1f m | %.2f m | %.2f m | %.1f %%");
        for (int robots : new int[] {50, 100, 300, 1000}) {
            for (boolean robust : new boolean[] {false, true}) {
                int seeds = Math.max(1, 1000 / robots);
                List<Errors> runs = LongStream.range(firstSeed, firstSeed + seeds)
                        .parallel()
                        .mapToObj(seed -> run(robots, robust, seed))
                        .toList();
                table.row(
                        robots,
                        robust ? "`--robust`" : "none",
                        seeds,
                        worst(runs, Errors::worstMetres),
                        worst(runs, Errors::liveMetres),
                        worst(runs, Errors::finalMetres),
                        100 * worst(runs, Errors::cappedBatches) / (robots * POSES_EACH));
            }
        }
    }

    private static double worst(List<Errors> runs, ToDoubleFunction<Errors> figure) {
        return runs.stream().mapToDouble(figure).max().orElseThrow();
    }

    static Errors run(int robots, boolean robust, long seed) {
        Dataset site = Dataset.of(Scenarios.site(robots, POSES_EACH, 0, seed));
        try {
            Replayed run = Replayed.once(
                    site, Replayed.POSE_BY_POSE, EstimatorOptions.defaults().withRobust(robust));
            return new Errors(run.worstError(), run.liveError(), run.finalError(), run.cappedBatches());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
