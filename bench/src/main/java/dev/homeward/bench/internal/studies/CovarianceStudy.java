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
import dev.homeward.solver.internal.Envelope;
import dev.homeward.solver.internal.MapDriver;
import dev.homeward.solver.internal.MapEngine;
import dev.homeward.solver.internal.MapEvent;
import dev.homeward.solver.internal.Workspace;
import dev.homeward.solver.internal.newton.Matrix3;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** How honest the published covariances are, and what they cost. */
public final class CovarianceStudy {
    private static final EstimatorOptions ON = EstimatorOptions.defaults().withCovariance(true);
    private static final int SAMPLES = 100;
    private static final int TURNS = 5;

    private CovarianceStudy() {}

    public static void print(Datasets data) throws IOException {
        Table table = new Table(
                "The newest pose's σ, live ÷ exact",
                "Input | Least | Median | 95th percentile | Least along x or y | Streaming time, on ÷ off",
                "%s | %.2f | %.2f | %.2f | %.2f | %.2f");
        for (String name :
                List.of("intel", "lanes", "manhattan", "kitti_05", "city10000", "kitti_05-gps", "plaza2", "mrclam7")) {
            Dataset dataset = data.load(
                    name, name.equals("plaza2") || name.equals("mrclam7") ? name + ".truth" : name + ".optimum");
            EstimatorOptions options = ON.withRobust(name.equals("mrclam7"));
            Ratios ratios = liveOverExact(dataset.events(), options, ON.history());
            table.row(
                    name,
                    ratios.quantile(0),
                    ratios.quantile(0.5),
                    ratios.quantile(0.95),
                    ratios.leastOfAnAxis,
                    timeRatio(dataset, options));
        }
        printSite();
    }

    private static void printSite() {
        Table table = new Table(
                "Three robots at one site, 600 poses each",
                "History | Least σ, live ÷ exact with all poses | Median | 95th percentile | Mean NEES of 200 runs",
                "%,d | %.2f | %.2f | %.2f | %.2f");
        for (int history : new int[] {ON.history(), 200}) {

            Ratios ratios =
                    liveOverExact(Dataset.of(Scenarios.site(3, 600, 0, 1)).events(), ON, history);
            table.row(
                    history,
                    ratios.quantile(0),
                    ratios.quantile(0.5),
                    ratios.quantile(0.95),
                    meanNees(ON.withHistory(history), 200));
        }
    }

    private static Stream<Step> steps(Simulation simulation) {
        return Stream.generate(simulation::next).takeWhile(Objects::nonNull);
    }

    /** Of the position's σ, which is the root of the two variances' sum, and of the heading's. */
    static final class Ratios {
        private final List<Double> all = new ArrayList<>();
        private double leastOfAnAxis = 1;

        private void add(Marginal own, Marginal exact) {
            if (exact.tt() > 0) {
                all.add(Math.sqrt((own.xx() + own.yy()) / (exact.xx() + exact.yy())));
                all.add(Math.sqrt(own.tt() / exact.tt()));
                leastOfAnAxis =
                        Math.min(leastOfAnAxis, Math.sqrt(Math.min(own.xx() / exact.xx(), own.yy() / exact.yy())));
            }
        }

        double quantile(double share) {
            return all.stream().sorted().toList().get((int) (share * all.size()));
        }
    }

    /** The exact ones come from flushing a copy of a map that retires nothing. */
    static Ratios liveOverExact(List<MapEvent> events, EstimatorOptions options, int history) {
        Workspace workspace = new Workspace();
        MapEngine live =
                MapDriver.create("m", options.withHistory(history), workspace).engine();
        MapEngine whole = MapDriver.create("m", options.withHistory(Integer.MAX_VALUE), workspace)
                .engine();
        Ratios ratios = new Ratios();
        int nextSample = 0;
        for (int i = 0; i < events.size(); i++) {
            Event event = events.get(i).event();
            if (live.newPosesInBatch() > 0 && live.wouldCreatePose(event)) {
                FullUpdate update = live.closeBatch().full();
                whole.closeBatch();
                if (i >= nextSample) {
                    nextSample = i + events.size() / SAMPLES;
                    MapEngine copy =
                            MapDriver.restore("m", whole.snapshot(), workspace).engine();
                    copy.accept(new Event.Flush(), Envelope.NONE);
                    Map<PoseId, Marginal> exact = copy.closeBatch().full().covariances();
                    update.covariances().forEach((pose, own) -> {
                        if (!update.retired().contains(pose)) {
                            ratios.add(own, Objects.requireNonNull(exact.get(pose)));
                        }
                    });
                }
            }
            live.accept(event, Envelope.NONE);
            whole.accept(event, Envelope.NONE);
        }
        return ratios;
    }

    /** Of every pose as it was first published, once its robot is tied. 3 is ideal, and less is cautious. */
    static double meanNees(EstimatorOptions options, int runs) {
        DoubleStream.Builder all = DoubleStream.builder();
        for (int seed = 1; seed <= runs; seed++) {
            MapEngine engine = MapDriver.create("m", options, new Workspace()).engine();
            steps(Scenarios.site(3, 600, 0, seed)).forEach(step -> {
                step.events().forEach(event -> engine.accept(event.event(), Envelope.NONE));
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
