package dev.homeward.bench.internal.speed;

import static java.util.Comparator.comparingDouble;

import dev.homeward.bench.internal.data.Dataset;
import dev.homeward.bench.internal.data.Datasets;
import dev.homeward.bench.internal.data.PlainGraph;
import dev.homeward.bench.internal.data.Replayed;
import dev.homeward.bench.internal.data.Table;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Update;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Whole-graph solves beside Ceres, and streaming in units of those Ceres solves. */
public final class SpeedTables {
    private static final List<String> GRAPHS = List.of("intel", "manhattan", "kitti_05", "city10000");

    /** A shared machine's speed changes from second to second, so the two take turns, each at the best of five. */
    private static final int TURNS = 10;

    /**
     * iSAM2 (GTSAM 4.3a0) is not run here. It was measured on another machine beside Ceres, so its time carries over
     * as a multiple of the Ceres solve of the graph {@code yardstick}.
     */
    private record Peer(String input, boolean robust, String yardstick, double ceresTimes, double liveError) {}

    private static final List<Peer> ISAM2 = List.of(
            new Peer("intel", false, "intel", 50, 0.113),
            new Peer("manhattan", false, "manhattan", 88, 1.975),
            new Peer("kitti_05", false, "kitti_05", 43, 10.46),
            new Peer("city10000", false, "city10000", 160, 1.392),
            new Peer("lanes", false, "intel", 745 / 13.6, 0.113),
            new Peer("mrclam7", true, "city10000", 70_650 / 387.0, 0.134));

    private final Datasets datasets;
    private final Ceres ceres;
    private final Map<String, Double> ceresMillis = new HashMap<>();

    public SpeedTables(Datasets datasets, Ceres ceres) {
        this.datasets = datasets;
        this.ceres = ceres;
    }

    public void print() throws IOException, InterruptedException {
        printWholeGraphs();
        printStreams();
    }

    private void printWholeGraphs() throws IOException, InterruptedException {
        Table table = new Table(
                "Whole graphs",
                "Graph | Poses | Homeward | Ceres | Times as fast | Homeward's cost | Ceres' cost",
                "%s | %,d | %.1f ms | %.1f ms | %.1f | %.4f | %.4f");
        for (String name : GRAPHS) {
            Dataset graph = datasets.load(name);
            EstimatorOptions options = EstimatorOptions.defaults();
            Replayed.warmUp(graph, Replayed.WHOLE_FILE, options);
            List<Replayed> ourTurns = new ArrayList<>();
            List<Ceres.Result> theirTurns = new ArrayList<>();
            for (int turn = 0; turn < TURNS; turn++) {
                ourTurns.add(Replayed.bestOfFive(graph, Replayed.WHOLE_FILE, options));
                theirTurns.add(ceres.solve(new PlainGraph(graph.events())));
            }
            Replayed ours = Collections.min(ourTurns, comparingDouble(Replayed::millis));
            Ceres.Result theirs = Collections.min(theirTurns, comparingDouble(Ceres.Result::millis));
            ceresMillis.put(name, theirs.millis());
            table.row(
                    name,
                    ours.poses(),
                    ours.millis(),
                    theirs.millis(),
                    theirs.millis() / ours.millis(),
                    ours.cost(),
                    theirs.cost());
        }
    }

    private void printStreams() throws IOException {
        Table time = new Table(
                "Streaming",
                "Input | Time | Median batch | 99th percentile | Worst | Whole-map solves | In Ceres solves | Times iSAM2's speed | Live error | iSAM2's | Final error",
                "%s | %,.0f ms | %.3f ms | %.2f ms | %.1f ms | %d | %.1f | %.1f | %.3f m | %.3f m | %.4f m");
        double logSum = 0;
        for (Peer peer : ISAM2) {
            Dataset stream = datasets.load(peer.input());
            EstimatorOptions options = EstimatorOptions.defaults().withRobust(peer.robust());
            Replayed.warmUp(stream, Replayed.POSE_BY_POSE, options);
            Replayed run = Replayed.bestOfFive(stream, Replayed.POSE_BY_POSE, options);
            double ceresTimes = run.millis() / ceresMillis.getOrDefault(peer.yardstick(), Double.NaN);
            double speedUp = peer.ceresTimes() / ceresTimes;
            logSum += Math.log(speedUp);
            time.row(
                    peer.input(),
                    run.millis(),
                    run.batchMillis(0.5),
                    run.batchMillis(0.99),
                    run.batchMillis(1),
                    run.solves(Update.Scope.MAP).size(),
                    ceresTimes,
                    speedUp,
                    run.liveError(),
                    peer.liveError(),
                    run.finalError());
        }
        System.out.printf(
                Locale.ROOT, "%nGeometric mean: %.1f times iSAM2's speed.%n", Math.exp(logSum / ISAM2.size()));
    }
}
