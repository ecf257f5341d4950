package dev.homeward.app.internal.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.app.internal.testing.KafkaCommand;
import dev.homeward.app.internal.testing.TestKafka;
import dev.homeward.app.internal.testing.TestTopics;
import dev.homeward.app.internal.testing.TestWorker;
import dev.homeward.publisher.internal.kafka.PublishedUpdate;
import dev.homeward.solver.Covariance;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.MapEvent;
import dev.homeward.worker.internal.kafka.Cluster;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Surveys give a map its frame after most of its poses have retired, and after one of its two robots has left. */
class FramesTest {
    private static final String MAP = "hall";
    private static final int POSES = 100;
    private static final Covariance NOISE = Covariance.ofSigmas(0.01, 0.01, 0.001);

    /** Where the robots started. Both drive straight ahead, a metre a pose. */
    private static final Pose2 START = new Pose2(500, -200, 1);

    private final Cluster cluster = TestKafka.newCluster();

    @AutoClose
    private final TestTopics topics = new TestTopics(cluster);

    @TempDir
    Path folder;

    private int sent;

    @Test
    void finalPosesFollowALateSurveyThroughARestartAndInAReplay() throws Exception {
        var settings =
                TestWorker.settings(EstimatorOptions.defaults().withWindow(10).withHistory(30), 1);
        try (TestWorker worker = TestWorker.start(cluster, settings)) {
            List<Event> visit = drive("r", 0, 5);
            visit.addAll(drive("visitor", 0, 5));
            visit.add(new Event.Closure(
                    new PoseId("visitor", 0), new PoseId("r", 0), Pose2.ORIGIN, NOISE, 0, OptionalDouble.empty()));
            visit.add(new Event.Leave("visitor"));
            send(visit);
            send(drive("r", 5, 80));
            TestTopics.eventually(
                    "one robot", () -> worker.get("/api/maps/" + MAP).body().contains("\"robots\":1,"));
        }
        try (TestWorker worker = TestWorker.start(cluster, settings)) {
            Pose2 left = START.compose(new Pose2(80, 5, 0));
            Pose2 right = START.compose(new Pose2(80, -5, 0));
            send(List.of(
                    Event.OffsetSighting.ofPoint("r", 80, "left", 0, 5, 0.01),
                    Event.OffsetSighting.ofPoint("r", 80, "right", 0, -5, 0.01),
                    Event.Survey.ofPoint("left", left.x(), left.y(), 0.03),
                    new Event.Survey("right", right.x(), right.y(), OptionalDouble.empty(), null, 0)));
            send(drive("r", 80, POSES));
            send(List.of(new Event.Flush()));
            assertThat(worker.failure()).isNotDone();

            assertThat(KafkaCommand.recordAndReplay(cluster, folder)).isEqualTo(topics.updateTexts());
        }

        List<PublishedUpdate> updates = topics.updates(MAP);
        assertThat(updates).flatMap(PublishedUpdate::retired).contains(new PoseId("visitor", 5));
        assertThat(updates.get(updates.size() - 1).frames().moved()).containsKey(0);
        assertThat(topics.read(cluster.topics().rejected())).isEmpty();
        assertOnTheirTrueWay(asAConsumerHasThem(updates));
        assertOnTheirTrueWay(asReplayed());
    }

    private static Map<PoseId, Pose2> asAConsumerHasThem(List<PublishedUpdate> updates) {
        Map<Integer, Pose2> motions = new HashMap<>();
        updates.forEach(update -> motions.putAll(update.frames().moved()));
        Map<PoseId, Pose2> poses = new HashMap<>();
        for (PublishedUpdate update : updates) {
            update.poses().forEach(pose -> {
                PoseId id = new PoseId(pose.robot(), pose.id());
                Pose2 motion = motions.getOrDefault(update.frameOf(id).orElse(-1), Pose2.ORIGIN);
                poses.put(id, motion.compose(new Pose2(pose.x(), pose.y(), pose.theta())));
            });
        }
        return poses;
    }

    private Map<PoseId, Pose2> asReplayed() throws Exception {
        Map<PoseId, Pose2> poses = new HashMap<>();
        Files.readAllLines(folder.resolve("replayed/poses.csv")).stream()
                .skip(1)
                .map(line -> line.split(",", -1))
                .forEach(cells -> poses.put(
                        new PoseId(cells[1], Long.parseLong(cells[2])),
                        new Pose2(
                                Double.parseDouble(cells[4]),
                                Double.parseDouble(cells[5]),
                                Double.parseDouble(cells[6]))));
        return poses;
    }

    private static void assertOnTheirTrueWay(Map<PoseId, Pose2> poses) {
        assertThat(poses).hasSize(POSES + 1 + 6).allSatisfy((id, pose) -> {
            Pose2 error = START.compose(new Pose2((double) id.id(), 0, 0)).between(pose);
            assertThat(Math.hypot(error.x(), error.y())).as("%s", id).isLessThan(0.02);
        });
    }

    private static List<Event> drive(String robot, int from, int to) {
        List<Event> events = new ArrayList<>();
        for (int id = from; id < to; id++) {
            events.add(new Event.Odometry(robot, id, id + 1, new Pose2(1, 0, 0), NOISE));
        }
        return events;
    }

    private void send(List<Event> events) {
        topics.send(events.stream().map(event -> new MapEvent(MAP, event)).toList());
        sent += events.size();
        topics.awaitEvents(MAP, sent);
    }
}
