package dev.homeward.solver.internal.estimator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Finding;
import dev.homeward.solver.FullUpdate;
import dev.homeward.solver.LandmarkEstimate;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.Update;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.Envelope;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.MapDriver;
import dev.homeward.solver.internal.MapEngine;
import dev.homeward.solver.internal.Refusal;
import dev.homeward.solver.internal.Slip;
import dev.homeward.solver.internal.Workspace;
import dev.homeward.solver.internal.graph.PoseGraph;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Feeds an engine a pose a batch, and applies its updates as a consumer would. */
final class Run {
    final List<BatchReport> reports = new ArrayList<>();
    final Map<PoseId, PoseEstimate> published = new HashMap<>();
    final Map<String, LandmarkEstimate> landmarks = new HashMap<>();
    final Map<PoseId, Integer> frameOfFinal = new HashMap<>();
    final Map<Integer, Pose2> frames = new HashMap<>();
    MapEngine engine;

    Run(MapEngine engine) {
        this.engine = engine;
    }

    Run(EstimatorOptions options) {
        this(MapDriver.create("m", options, new Workspace()).engine());
    }

    Run() {
        this(EstimatorOptions.defaults());
    }

    Run feed(Event... events) {
        return feed(List.of(events));
    }

    Run feed(List<? extends Event> events) {
        for (Event event : events) {
            if (engine.newPosesInBatch() > 0 && engine.wouldCreatePose(event)) {
                close();
            }
            engine.accept(event, Envelope.NONE);
        }
        return close();
    }

    Run feedAsOneBatch(List<? extends Event> events) {
        events.forEach(event -> engine.accept(event, Envelope.NONE));
        return finish();
    }

    Run close() {
        BatchReport report = engine.closeBatch();
        reports.add(report);
        report.full().landmarks().forEach(landmark -> landmarks.put(landmark.landmark(), landmark));
        report.update().poses().forEach(pose -> published.put(new PoseId(pose.robot(), pose.id()), pose));
        report.full()
                .retired()
                .forEach(id -> frameOfFinal.put(id, report.frames().ofRetired().getOrDefault(id, 0)));
        frames.putAll(report.frames().moved());
        return this;
    }

    Run finish() {
        engine.finish();
        return close();
    }

    Update last() {
        return reports.get(reports.size() - 1).update();
    }

    FullUpdate full() {
        return reports.get(reports.size() - 1).full();
    }

    Pose2 landmark(String name) {
        LandmarkEstimate landmark = landmarks.get(name);
        return new Pose2(landmark.x(), landmark.y(), landmark.theta().orElse(0));
    }

    List<String> warnings() {
        return engine.findings().stream().map(Finding::message).toList();
    }

    List<Slip> slips() {
        return reports.stream().flatMap(report -> report.slips().stream()).toList();
    }

    List<Link> discounted() {
        return engine.view().links().stream().filter(Link::discounted).toList();
    }

    List<Update> updates() {
        return reports.stream().map(BatchReport::update).toList();
    }

    List<Refusal> refusals() {
        return reports.stream().flatMap(report -> report.refusals().stream()).toList();
    }

    int duplicates() {
        return reports.stream().mapToInt(BatchReport::duplicates).sum();
    }

    /** In the map's present frame. */
    Pose2 pose(String robot, long id) {
        PoseEstimate pose = published.get(new PoseId(robot, id));
        Pose2 at = new Pose2(pose.x(), pose.y(), pose.theta());
        Pose2 motion = frames.get(frameOfFinal.get(new PoseId(robot, id)));
        return motion == null ? at : motion.compose(at);
    }

    Pose2 pose(long id) {
        return pose("r", id);
    }

    /** The root mean square distance of robot "r" from a path. */
    double errorAgainst(List<Pose2> path) {
        double sum = 0;
        for (int id = 0; id < path.size(); id++) {
            sum += Math.pow(pose(id).x() - path.get(id).x(), 2)
                    + Math.pow(pose(id).y() - path.get(id).y(), 2);
        }
        return Math.sqrt(sum / path.size());
    }

    void assertSamePosesAs(Run other, double tolerance) {
        assertThat(published.keySet()).isEqualTo(other.published.keySet());
        published
                .keySet()
                .forEach(id -> assertNear(pose(id.robot(), id.id()), other.pose(id.robot(), id.id()), tolerance));
    }

    static void assertNear(Pose2 actual, Pose2 expected, double tolerance) {
        double[] difference = {
            actual.x() - expected.x(), actual.y() - expected.y(), Pose2.wrap(actual.theta() - expected.theta())
        };
        assertThat(difference).as("%s against %s", actual, expected).containsExactly(new double[3], within(tolerance));
    }

    Run restart() {
        engine = MapDriver.restore("m", engine.snapshot(), new Workspace()).engine();
        return this;
    }

    PoseGraph graph() {
        return ((PacedEstimator) engine).graph();
    }
}
