package dev.homeward.bench.internal.studies;

import dev.homeward.bench.internal.data.Dataset;
import dev.homeward.bench.internal.data.Datasets;
import dev.homeward.bench.internal.data.Replayed;
import dev.homeward.bench.internal.data.Table;
import dev.homeward.simulator.internal.Scenarios;
import dev.homeward.simulator.internal.Simulation;
import dev.homeward.simulator.internal.Step;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.FullUpdate;
import dev.homeward.solver.Marginal;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.MapEngine;
import dev.homeward.solver.internal.MapEvent;
import dev.homeward.solver.internal.Source;
import dev.homeward.solver.internal.Workspace;
import dev.homeward.solver.internal.newton.Matrix3;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** How honest the published covariances are, and what they cost. */
public final class CovarianceStudy {
    private static final EstimatorOptions ON = EstimatorOptions.defaults().withCovariance(true);
    private static final int SAMPLES = 150;
    private static final int TURNS = 5;

    private CovarianceStudy() {}

    public static void print(Datasets data) throws IOException {
        Table table = new Table(
                "The newest pose's σ, live ÷ exact",
                "Input | Least | Median | 95th percentile | Streaming time, on ÷ off",
                "%s | %.2f | %.2f | %.2f | %.2f");
        for (String name :
                List.of("intel", "lanes", "manhattan", "kitti_05", "city10000", "kitti_05-gps", "plaza2", "mrclam7")) {
            Dataset dataset = data.load(
                    name, name.equals("plaza2") || name.equals("mrclam7") ? name + ".truth" : name + ".optimum");
            double[] ratios = liveOverExact(dataset.events(), ON.withRobust(name.equals("mrclam7")), ON.history());
            table.row(
                    name,
                    ratios[0],
                    ratios[ratios.length / 2],
                    ratios[ratios.length * 95 / 100],
                    timeRatio(dataset, ON.withRobust(name.equals("mrclam7"))));
        }
        printSite();
    }

    static void printSite() {
        Table table = new Table(
                "Three robots at one site, 600 poses each",
                "History | Least σ, live ÷ exact with all poses | Median | 95th percentile | Mean NEES of 200 runs",
                "%,d | %.2f | %.2f | %.2f | %.2f");
        for (int history : new int[] {ON.history(), 200}) {
            List<MapEvent> events = steps(Scenarios.site(3, 600, 0, 1))
                    .flatMap(step -> step.events().stream())
                    .toList();
            double[] ratios = liveOverExact(events, ON, history);
            table.row(
                    history,
                    ratios[0],
                    ratios[ratios.length / 2],
                    ratios[ratios.length * 95 / 100],
                    meanNees(ON.withHistory(history), 200));
        }
    }

    private static Stream<Step> steps(Simulation simulation) {
        return Stream.generate(simulation::next).takeWhile(Objects::nonNull);
    }

    /** Sorted, over x, y and θ. The exact ones come from flushing a copy of a map that retires nothing. */
    static double[] liveOverExact(List<MapEvent> events, EstimatorOptions options, int history) {
        Workspace workspace = new Workspace();
        MapEngine live = MapEngine.create("m", options.withHistory(history), workspace);
        MapEngine whole = MapEngine.create("m", options.withHistory(Integer.MAX_VALUE), workspace);
        DoubleStream.Builder ratios = DoubleStream.builder();
        int nextSample = 0;
        for (int i = 0; i < events.size(); i++) {
            Event event = events.get(i).event();
            if (live.newPosesInBatch() > 0 && live.wouldCreatePose(event)) {
                FullUpdate update = live.closeBatch().full();
                whole.closeBatch();
                if (i >= nextSample) {
                    nextSample = i + events.size() / SAMPLES;
                    MapEngine copy = MapEngine.restore("m", whole.snapshot(), workspace);
                    copy.accept(new Event.Flush(), Source.NONE);
                    Map<PoseId, Marginal> exact = copy.closeBatch().full().covariances();
                    update.covariances().forEach((pose, own) -> {
                        if (!update.retired().contains(pose)) {
                            addRatios(own, Objects.requireNonNull(exact.get(pose)), ratios);
                        }
                    });
                }
            }
            live.accept(event, Source.NONE);
            whole.accept(event, Source.NONE);
        }
        return ratios.build().filter(Double::isFinite).sorted().toArray();
    }

    private static void addRatios(Marginal own, Marginal exact, DoubleStream.Builder ratios) {

        ratios.add(Math.sqrt(own.xx() / exact.xx()))
                .add(Math.sqrt(own.yy() / exact.yy()))
                .add(Math.sqrt(own.tt() / exact.tt()));
    }

    /** Of every pose as it was first published, once its robot is tied. 3 is ideal, and less is cautious. */
    static double meanNees(EstimatorOptions options, int runs) {
        DoubleStream.Builder all = DoubleStream.builder();
        for (int seed = 1; seed <= runs; seed++) {
            MapEngine engine = MapEngine.create("m", options, new Workspace());
            steps(Scenarios.site(3, 600, 0, seed)).forEach(step -> {
                step.events().forEach(event -> engine.accept(event.event(), Source.NONE));
                FullUpdate update = engine.closeBatch().full();
                Marginal c = Objects.requireNonNull(update.covariances().get(step.pose()));
                for (PoseEstimate pose : update.update().poses()) {
                    if (new PoseId(pose.robot(), pose.id()).equals(step.pose())
                            && c.xx() > 0
                            && !update.untiedRobots().contains(pose.robot())) {
                        Pose2 truth = step.truth();
                        all.add(Matrix3.of(c.xx(), c.xy(), c.xt(), c.xy(), c.yy(), c.yt(), c.xt(), c.yt(), c.tt())
                                .inverse()
                                .form(
                                        pose.x() - truth.x(),
                                        pose.y() - truth.y(),
                                        Pose2.wrap(pose.theta() - truth.theta())));
                    }
                }
            });
        }
        return all.build().average().orElseThrow();
    }

    /** The two take turns, and the best of each counts. */
    private static double timeRatio(Dataset dataset, EstimatorOptions options) throws IOException {
        double on = Double.MAX_VALUE;
        double off = Double.MAX_VALUE;
        for (int turn = 0; turn < TURNS; turn++) {
            on = Math.min(
                    on, Replayed.once(dataset, Replayed.POSE_BY_POSE, options).millis());
            off = Math.min(
                    off,
                    Replayed.once(dataset, Replayed.POSE_BY_POSE, options.withCovariance(false))
                            .millis());
        }
        return on / off;
    }
}
