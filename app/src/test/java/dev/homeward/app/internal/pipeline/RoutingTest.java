package dev.homeward.app.internal.pipeline;

import static dev.homeward.app.internal.testing.TestTopics.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.homeward.app.internal.testing.KafkaCommand;
import dev.homeward.app.internal.testing.OutsideClients;
import dev.homeward.app.internal.testing.TestFleet;
import dev.homeward.app.internal.testing.TestKafka;
import dev.homeward.app.internal.testing.TestTopics;
import dev.homeward.app.internal.testing.TestWorker;
import dev.homeward.publisher.internal.json.EventJson;
import dev.homeward.publisher.internal.kafka.PublishedUpdate;
import dev.homeward.solver.Covariance;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.MapEvent;
import dev.homeward.worker.internal.kafka.Cluster;
import dev.homeward.worker.internal.kafka.Offsets;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Records that do not arrive on their map's partition. */
class RoutingTest {
    private static final List<MapEvent> EVENTS = TestFleet.flushed(TestFleet.events("hall", 700));
    private static final Map<PoseId, PoseEstimate> OPTIMUM = TestFleet.optimum(EVENTS);

    private final Cluster cluster = TestKafka.newCluster();

    @AutoClose
    private final TestTopics topics = new TestTopics(cluster);

    @AutoClose
    private TestWorker worker;

    @TempDir
    Path folder;

    private void startWorker() throws IOException {
        worker = TestWorker.start(cluster, TestWorker.settings(EstimatorOptions.defaults(), 2));
    }

    /** In chunks over the partitions, with the newest chunk on the lowest one. */
    private void sendScattered(List<MapEvent> events, String key, int partitions) {
        List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
        for (int i = 0; i < events.size(); i++) {
            records.add(new ProducerRecord<>(
                    cluster.topics().events(),
                    Math.floorMod(-1 - i / 170, partitions),
                    key == null ? null : key.getBytes(UTF_8),
                    EventJson.toBytes(events.get(i))));
        }
        topics.sendRecords(records);
    }

    private void assertSameResultAsInOrder() {
        topics.awaitEvents("hall", EVENTS.size());
        assertThat(topics.eventsTakenIn("hall")).isEqualTo(EVENTS.size());
        assertThat(TestFleet.error(topics.trajectory("hall"), OPTIMUM)).isLessThan(1e-3);
        assertThat(topics.read(cluster.topics().rejected())).isEmpty();
    }

    @Test
    void keylessRecordsAreForwardedOnceAcrossARestartAndReplayTheSame() throws Exception {
        sendScattered(EVENTS.subList(0, 1_000), null, 6);
        startWorker();
        topics.awaitEvents("hall", 1_000);
        worker.close();

        startWorker();
        sendScattered(EVENTS.subList(1_000, EVENTS.size()), null, 6);

        assertSameResultAsInOrder();
        assertThat(KafkaCommand.recordAndReplay(cluster, folder)).isEqualTo(topics.updateTexts());
    }

    @Test
    void aKeylessBacklogLargerThanTheSortersBuffersKeepsItsOrder() throws Exception {
        List<MapEvent> events = new ArrayList<>();
        for (int pose = 0; pose < 60_000; pose++) {
            events.add(new MapEvent(
                    "r", new Event.Odometry("r", pose, pose + 1, new Pose2(1, 0, 0), Covariance.ofSigmas(1, 1, 1))));
        }
        sendScattered(events, null, 6);

        worker = TestWorker.start(
                cluster,
                TestWorker.settings(EstimatorOptions.defaults().withWindow(2).withHistory(100), 2));

        topics.awaitEvents("r", events.size());
        assertThat(topics.trajectory("r").get(new PoseId("r", 60_000)).x()).isCloseTo(60_000, within(1e-6));
    }

    @Test
    void recordsKeyedBySomethingElseThanTheirMapKeepTheirOrder() throws Exception {
        startWorker();

        sendScattered(EVENTS, "serial-4711", 6);

        assertSameResultAsInOrder();
    }

    @Test
    void aKeyedFlushThatOvertakesKeylessRecordsIsRepeatedBehindThem() throws Exception {
        sendScattered(EVENTS.subList(0, EVENTS.size() - 1), null, 6);
        topics.send(List.of(TestFleet.flush("hall")));

        startWorker();

        topics.awaitEvents("hall", EVENTS.size() + 1);
        List<PublishedUpdate> updates = topics.updates("hall");
        assertThat(updates.get(updates.size() - 1).poses()).hasSameSizeAs(OPTIMUM.values());
        assertThat(TestFleet.error(topics.trajectory("hall"), OPTIMUM)).isLessThan(1e-3);
    }

    @Test
    void partitionsAddedToTheEventsTopicOnlyPassTheirRecordsOn() throws Exception {
        startWorker();
        topics.send(EVENTS.subList(0, 500));
        topics.awaitEvents("hall", 500);
        worker.close();
        topics.admin()
                .createPartitions(Map.of(cluster.topics().events(), NewPartitions.increaseTo(9)))
                .all()
                .get();
        eventually(
                "nine partitions",
                () -> Offsets.partitionsOf(topics.admin(), cluster.topics().events())
                                .size()
                        == 9);

        startWorker();
        try (TestTopics afresh = new TestTopics(cluster)) {
            afresh.sendRecords(EVENTS.subList(500, EVENTS.size()).stream()
                    .map(event -> new ProducerRecord<>(
                            cluster.topics().events(), 8, "hall".getBytes(UTF_8), EventJson.toBytes(event)))
                    .toList());
        }

        assertSameResultAsInOrder();
    }

    @ParameterizedTest
    @ValueSource(strings = {"-khall", "-Xsticky.partitioning.linger.ms=10", "-Xsticky.partitioning.linger.ms=0"})
    void kcatGivesTheSameResultWithItsOwnHashOrWithoutAKey(String option) throws Exception {
        OutsideClients.requireKcat();
        Path file = Files.write(
                folder.resolve("events.jsonl"),
                EVENTS.stream()
                        .map(event -> new String(EventJson.toBytes(event), UTF_8))
                        .toList());
        startWorker();

        OutsideClients.run(
                folder,
                "kcat",
                "-P",
                "-b",
                cluster.bootstrapServers(),
                "-t",
                cluster.topics().events(),
                option,
                "-l",
                file);

        assertSameResultAsInOrder();
        assertThat(topics.read(cluster.topics().events()))
                .as("each was forwarded")
                .hasSize(2 * EVENTS.size());
    }
}
