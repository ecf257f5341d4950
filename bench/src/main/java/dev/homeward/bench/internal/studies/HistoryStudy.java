package dev.homeward.bench.internal.studies;

import dev.homeward.bench.internal.data.Dataset;
import dev.homeward.bench.internal.data.Datasets;
import dev.homeward.bench.internal.data.Replayed;
import dev.homeward.bench.internal.data.Table;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.LandmarkEstimate;
import dev.homeward.solver.Marginal;
import java.io.IOException;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;

/** What retiring costs: the landmarks after a short history, against those of a run that has kept all its poses. */
public final class HistoryStudy {
    private record Input(String name, boolean robust) {}

    private static final List<Input> INPUTS = List.of(
            new Input("posts-long", false),
            new Input("halls-joined", false),
            new Input("plaza2", false),
            new Input("mrclam7-unsurveyed", false),
            new Input("mrclam7-unsurveyed", true),
            new Input("victoria-gtsam", false));

    private HistoryStudy() {}

    public static void print(Datasets data) throws IOException {
        Table table = new Table(
                "A short history against all poses",
                "Input | History | Worst landmark | Its σ with all poses | Range of σ over that with all poses",
                "%s | %d | %.3f m | %.2f m | %.2f to %.2f");
        for (Input input : INPUTS) {
            Dataset dataset = new Dataset(data.events(input.name()), Map.of());
            EstimatorOptions options =
                    EstimatorOptions.defaults().withRobust(input.robust()).withCovariance(true);
            Map<String, LandmarkEstimate> whole = landmarks(dataset, options.withHistory(Integer.MAX_VALUE));
            for (int history : new int[] {50, 100, 500}) {
                double worst = 0;
                double sigmaOfWorst = 0;
                DoubleSummaryStatistics ratios = new DoubleSummaryStatistics();
                for (LandmarkEstimate own :
                        landmarks(dataset, options.withHistory(history)).values()) {
                    LandmarkEstimate expected = whole.get(own.landmark());
                    if (expected == null) {
                        continue; // A twin that was published for a while.
                    }
                    double apart = Math.hypot(own.x() - expected.x(), own.y() - expected.y());
                    sigmaOfWorst = apart > worst ? sigma(expected) : sigmaOfWorst;
                    worst = Math.max(worst, apart);
                    if (sigma(expected) > 0) {
                        ratios.accept(sigma(own) / sigma(expected));
                    }
                }
                table.row(
                        input.name() + (input.robust() ? ", `--robust`" : ""),
                        history,
                        worst,
                        sigmaOfWorst,
                        ratios.getMin(),
                        ratios.getMax());
            }
        }
    }

    private static Map<String, LandmarkEstimate> landmarks(Dataset dataset, EstimatorOptions options)
            throws IOException {
        return Replayed.once(dataset, Replayed.POSE_BY_POSE, options).landmarks();
    }

    private static double sigma(LandmarkEstimate landmark) {
        Marginal covariance = landmark.covariance().orElseThrow();
        return Math.sqrt(covariance.xx() + covariance.yy());
    }
}
