package dev.homeward.bench.internal.studies;

import dev.homeward.bench.internal.data.Dataset;
import dev.homeward.bench.internal.data.Datasets;
import dev.homeward.bench.internal.data.Replayed;
import dev.homeward.bench.internal.data.Table;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Update;
import dev.homeward.solver.internal.SolveReport;
import java.io.IOException;
import java.util.List;

/** Iterations of the window solves with and without the warm start. */
public final class WarmStartStudy {
    private WarmStartStudy() {}

    public static void print(Datasets datasets) throws IOException {
        Table table = new Table(
                "Warm start",
                "Input | Iterations a window solve, warm | Cold | Iterations in all, warm | Cold",
                "%s | %.2f | %.2f | %,d | %,d");
        for (String name : List.of("lanes", "intel", "manhattan", "mrclam7")) {
            Dataset dataset = datasets.load(name);
            List<SolveReport> warm = windowSolves(dataset, true);
            List<SolveReport> cold = windowSolves(dataset, false);
            table.row(
                    name,
                    (double) iterations(warm) / warm.size(),
                    (double) iterations(cold) / cold.size(),
                    iterations(warm),
                    iterations(cold));
        }
    }

    private static List<SolveReport> windowSolves(Dataset dataset, boolean warm) throws IOException {
        return Replayed.once(
                        dataset,
                        Replayed.POSE_BY_POSE,
                        EstimatorOptions.defaults().withWarmStart(warm))
                .solves(Update.Scope.WINDOW);
    }

    private static int iterations(List<SolveReport> solves) {
        return solves.stream().mapToInt(SolveReport::iterations).sum();
    }
}
