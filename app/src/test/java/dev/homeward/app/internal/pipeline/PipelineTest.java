package dev.homeward.app.internal.pipeline;

import static dev.homeward.app.internal.testing.TestTopics.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.homeward.app.internal.feed.EventSender;
import dev.homeward.app.internal.testing.HomewardProcess;
import dev.homeward.app.internal.testing.KafkaCommand;
import dev.homeward.app.internal.testing.TestFleet;
import dev.homeward.app.internal.testing.TestKafka;
import dev.homeward.app.internal.testing.TestTopics;
import dev.homeward.app.internal.testing.TestWorker;
import dev.homeward.publisher.internal.kafka.HeaderNames;
import dev.homeward.publisher.internal.kafka.PublishedUpdate;
import dev.homeward.simulator.internal.Scenarios;
import dev.homeward.solver.Covariance;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.MapEvent;
import dev.homeward.worker.internal.WorkerSettings;
import dev.homeward.worker.internal.kafka.Cluster;
import dev.homeward.worker.internal.kafka.TopicSetup;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerInterceptor;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A worker on a real broker, seen from its topics. */
class PipelineTest {
    private final Cluster cluster = TestKafka.newCluster();

    @AutoClose
    private final TestTopics topics = new TestTopics(cluster);

    @AutoClose
    private TestWorker worker;

    @TempDir
    Path folder;

    private static byte[] bytes(String text) {
        return text.getBytes(UTF_8);
    }

    private static String header(ConsumerRecord<byte[], byte[]> record, String name) {
        return HeaderNames.text(record.headers(), name);
    }

    @Test
    void aFleetComesBackCorrectedAndItsRecordingReplaysToTheSameBytes() throws Exception {
        worker = TestWorker.start(
                cluster, TestWorker.settings(EstimatorOptions.defaults().withWindow(20), 2));
        List<MapEvent> events = TestFleet.all(Scenarios.fleet(12, 2, 80, 0, 1));
        Map<String, List<MapEvent>> byMap = events.stream().collect(Collectors.groupingBy(MapEvent::map));

        for (int start = 0; start < events.size(); start += 40) {
            topics.send(events.subList(start, Math.min(events.size(), start + 40)));
        }
        topics.send(byMap.keySet().stream().map(TestFleet::flush).toList());

        byMap.forEach((map, ofMap) -> {
            topics.awaitEvents(map, ofMap.size() + 1);
            topics.assertSeqHasNoGap(map);
            assertThat(TestFleet.error(topics.trajectory(map), TestFleet.optimum(ofMap)))
                    .isLessThan(1e-3);
        });
        assertThat(KafkaCommand.recordAndReplay(cluster, folder)).isEqualTo(topics.updateTexts());
    }

    @Test
    void eachMapHasItsOwnOptionsAndCalibrationsReplayToTheSameBytes() throws Exception {
        Path config = Files.writeString(
                folder.resolve("homeward.properties"), "map.hall-*.calibrate=true\nmap.hall-2.calibrate=false");
        List<String> maps = List.of("hall-1", "hall-2", "yard");
        Covariance noise = Covariance.ofSigmas(0.01, 0.01, 0.01);
        try (HomewardProcess process =
                HomewardProcess.worker(folder, cluster, "--config", config, "--work-budget", 0.2)) {
            process.awaitReady();
            for (String map : maps) {
                topics.send(IntStream.range(0, 100)
                        .boxed()
                        .flatMap(id -> Stream.of(
                                new Event.Odometry("r", id, id + 1, new Pose2(1.1, 0, 0), noise),
                                Event.Prior.ofPosition("r", id, id, 0, 0.05)))
                        .map(event -> new MapEvent(map, event))
                        .toList());
                topics.send(List.of(TestFleet.flush(map)));
            }
            maps.forEach(map -> topics.awaitEvents(map, 201));
            assertThat(folder.resolve("work")).as("the temporary folder").isDirectoryNotContaining("glob:**vertx*");
        }

        assertThat(maps)
                .filteredOn(
                        map -> String.join("", topics.updateTexts().get(map)).contains("\"calibrations\""))
                .containsExactly("hall-1");
        assertThat(topics.trajectory("hall-1").get(new PoseId("r", 100)).x()).isCloseTo(100, within(0.01));
        assertThat(KafkaCommand.recordAndReplay(cluster, folder)).isEqualTo(topics.updateTexts());
    }

    @Test
    void badRecordsKeepTheirBytesAndTheNextOneIsHandled() throws Exception {
        worker = TestWorker.start(cluster);
        byte[] noise = new byte[300];
        new Random(1).nextBytes(noise);
        List<byte[]> bad = Arrays.asList(
                noise,
                new byte[0],
                null,
                bytes(
                        "{\"type\":\"odometry\",\"robot\":\"r\",\"from\":0,\"to\":1,\"dy\":0,\"dtheta\":0,\"sigma\":[1,1,1]}"),
                bytes("{\"type\":\"flush\",\"map\":\"r\",\"pad\":\"" + "x".repeat(900_000) + "\"}"));
        List<ProducerRecord<byte[], byte[]>> records =
                bad.stream().map(value -> topics.record(bytes("r"), value)).toList();
        records.get(0).headers().add("firmware", bytes("7.1"));
        List<MapEvent> good = TestFleet.events("r", 3);

        topics.sendRecords(records);
        topics.send(good);

        topics.awaitEvents("r", good.size());
        List<ConsumerRecord<byte[], byte[]>> rejected = topics.awaitRejected(bad.size());
        assertThat(rejected).map(ConsumerRecord::value).containsExactlyElementsOf(bad);
        assertThat(rejected)
                .map(record -> header(record, HeaderNames.KIND))
                .containsExactly("malformed", "malformed", "malformed", "invalid", "too_large");
        assertThat(rejected).map(record -> header(record, HeaderNames.OFFSET)).containsExactly("0", "1", "2", "3", "4");
        assertThat(rejected.get(0).key()).isEqualTo(bytes("r"));
        assertThat(header(rejected.get(0), "firmware")).isEqualTo("7.1");
        assertThat(header(rejected.get(0), HeaderNames.TOPIC))
                .isEqualTo(cluster.topics().events());
        assertThat(header(rejected.get(3), HeaderNames.REASON)).contains("'dx'");
        assertThat(header(rejected.get(4), HeaderNames.REASON)).contains("64 KiB");
        eventually(
                "the counter",
                () -> worker.get("/metrics")
                        .body()
                        .contains("homeward_events_rejected_total{reason=\"malformed\"} 3.0"));
    }

    @Test
    void aRecordThatOnlyJustFitsTheBrokerIsCutToFitTheRejectedTopic() throws Exception {
        worker = TestWorker.start(cluster);
        int size = (1 << 20) - 100;

        topics.sendRecords(
                List.of(topics.record(bytes("r"), new byte[size]), topics.record(new byte[size], bytes("?"))));

        List<ConsumerRecord<byte[], byte[]>> rejected = new ArrayList<>(topics.awaitRejected(2));
        rejected.sort(Comparator.comparing(ConsumerRecord::serializedKeySize));
        assertThat(rejected.get(0).value().length).isBetween(size - 2_000, size);
        assertThat(header(rejected.get(0), HeaderNames.TRUNCATED_FROM)).isEqualTo(Integer.toString(size));
        assertThat(rejected.get(1).value()).isEqualTo(bytes("?"));
    }

    @Test
    void anEventThatWaitedInVainIsRejectedWithItsOwnBytesAndOffsetAfterARestart() throws Exception {
        byte[] homing =
                bytes("{\"type\":\"homing\",\"robot\":\"r\",\"from\":9,\"to\":8,\"compass\":1,\"compass_sigma\":1}");
        worker = TestWorker.start(cluster);
        topics.sendRecords(List.of(topics.record(bytes("r"), homing)));
        topics.awaitEvents("r", 1);
        worker.close();

        worker = TestWorker.start(cluster);
        topics.send(List.of(TestFleet.end("r")));

        ConsumerRecord<byte[], byte[]> rejected = topics.awaitRejected(1).get(0);
        assertThat(rejected.value()).isEqualTo(homing);
        assertThat(header(rejected, HeaderNames.KIND)).isEqualTo("unknown_pose");
        assertThat(header(rejected, HeaderNames.OFFSET)).isEqualTo("0");
    }

    @Test
    void aMapPastTheLimitIsRejectedUntilAnEndMakesRoomAndLeavesNoState() throws Exception {
        worker = TestWorker.start(cluster, new WorkerSettings(EstimatorOptions.defaults(), 2, 2, TopicSetup.DEFAULT));
        for (String map : List.of("a", "b")) {
            topics.send(TestFleet.events(map, 1));
            topics.awaitEvents(map, 1);
        }

        topics.send(TestFleet.events("c", 1));
        assertThat(header(topics.awaitRejected(1).get(0), HeaderNames.REASON))
                .contains("limit of 2 maps", "--max-maps");

        topics.send(List.of(TestFleet.end("a")));
        topics.awaitEvents("a", 2);
        topics.send(TestFleet.events("c", 1));
        topics.awaitEvents("c", 1);
        Map<String, byte[]> state = new HashMap<>();
        topics.read(cluster.topics().state())
                .forEach(record -> state.put(new String(record.key(), UTF_8), record.value()));
        state.values().removeIf(Objects::isNull);
        assertThat(state.keySet()).contains("b", "c").noneMatch(key -> key.startsWith("a"));
    }

    @Test
    void aNameCanBeUsedAgainAfterItsEndEvenInTheSameStep() throws Exception {
        List<MapEvent> first = TestFleet.events("r", 30);
        List<MapEvent> second = TestFleet.flushed(TestFleet.events("other", 5).stream()
                .map(event -> new MapEvent("r", event.event()))
                .toList());
        topics.send(first);
        topics.send(List.of(TestFleet.end("r")));
        topics.send(second);

        worker = TestWorker.start(cluster);
        eventually("both runs", () -> topics.eventsTakenIn("r") == second.size());
        worker.close();
        worker = TestWorker.start(cluster);
        topics.send(List.of(TestFleet.flush("r")));

        eventually("a third update", () -> topics.eventsTakenIn("r") == second.size() + 1);
        assertThat(topics.seqs("r")).containsExactly(1L, 1L, 2L);
        assertThat(topics.updates("r").get(2).poses()).hasSize(5);
        assertThat(KafkaCommand.recordAndReplay(cluster, folder)).isEqualTo(topics.updateTexts());
    }

    @Test
    void anUpdateAndAStateOverOneMebibyteGoThroughADefaultBroker() throws Exception {
        List<MapEvent> events = new ArrayList<>();
        for (int pose = 0; pose < 19_000; pose++) {
            events.add(new MapEvent(
                    "long",
                    new Event.Odometry(
                            "long", pose, pose + 1, new Pose2(0.3, 0, 1e-4), Covariance.ofSigmas(0.1, 0.1, 0.1))));
        }
        topics.send(events);
        worker = TestWorker.start(cluster);
        topics.awaitEvents("long", events.size());
        worker.close();
        Map<String, Integer> stateBytes = new HashMap<>();
        topics.read(cluster.topics().state())
                .forEach(record -> stateBytes.put(new String(record.key(), UTF_8), record.serializedValueSize()));

        worker = TestWorker.start(cluster);
        topics.send(List.of(TestFleet.flush("long")));

        topics.awaitEvents("long", events.size() + 1);
        List<PublishedUpdate> parts = topics.updates("long").stream()
                .filter(part -> part.events() > events.size())
                .toList();
        assertThat(stateBytes.values().stream().mapToInt(Integer::intValue).sum())
                .isGreaterThan(1 << 20);
        assertThat(parts).hasSizeGreaterThan(2).flatMap(PublishedUpdate::poses).hasSize(19_001);
        assertThat(KafkaCommand.recordAndReplay(cluster, folder)).isEqualTo(topics.updateTexts());
    }

    /** Makes each step that has an update outlast a poll interval of a second, however fast the machine. */
    public static final class SlowUpdates implements ProducerInterceptor<byte[], byte[]> {
        @Override
        public ProducerRecord<byte[], byte[]> onSend(ProducerRecord<byte[], byte[]> record) {
            if (record.topic().endsWith(".trajectories")) {
                new CompletableFuture<>()
                        .completeOnTimeout(null, 1_500, TimeUnit.MILLISECONDS)
                        .join();
            }
            return record;
        }

        @Override
        public void configure(Map<String, ?> config) {}

        @Override
        public void close() {}
    }

    @Test
    void aStepThatOutlastsThePollIntervalIsPublishedOnceAndNotRetriedForEver() throws Exception {
        List<MapEvent> events = TestFleet.flushed(TestFleet.events("slow", 20));
        worker = TestWorker.start(
                new Cluster(
                        cluster.bootstrapServers(),
                        cluster.topics(),
                        Map.of(
                                "max.poll.interval.ms",
                                "1000",
                                "producer.interceptor.classes",
                                SlowUpdates.class.getName())),
                TestWorker.settings(EstimatorOptions.defaults(), 2));

        topics.send(events);

        topics.awaitEvents("slow", events.size());
        assertThat(topics.eventsTakenIn("slow")).isEqualTo(events.size());
        assertThat(topics.seqs("slow")).doesNotHaveDuplicates().endsWith((long)
                topics.seqs("slow").size());
    }

    @Test
    void aBacklogAndOversizedRecordsFitInAHeapOf256Mebibytes() throws Exception {
        Cluster compressing = new Cluster(
                cluster.bootstrapServers(),
                cluster.topics(),
                Map.of("compression.type", "zstd", "batch.size", "900000", "linger.ms", "50"));
        String padding = "x".repeat(60_000);
        try (EventSender sender = new EventSender(compressing, TopicSetup.DEFAULT)) {
            for (int pose = 0; pose < 6_000; pose++) {
                sender.send(
                        "r",
                        bytes("{\"type\":\"odometry\",\"robot\":\"r\",\"from\":" + pose + ",\"to\":" + (pose + 1)
                                + ",\"dx\":1,\"dy\":0,\"dtheta\":0,\"sigma\":[1,1,1],\"image\":\"" + padding + "\"}"));
                if (pose % 200 == 0) {
                    sender.send("r", new byte[1_000_000]);
                }
            }
            sender.awaitDelivery();
        }
        Path config = Files.writeString(folder.resolve("kafka.properties"), "compression.type=zstd");

        try (HomewardProcess process = HomewardProcess.worker(folder, cluster, "--kafka-config", config)) {
            eventually("360 MB of events", () -> topics.eventsTakenIn("r") == 6_000 || !process.isAlive());

            assertThat(process.terminate()).as(process.output()).isZero();
            assertThat(topics.seqs("r")).as("batches grow under a backlog").hasSizeLessThan(600);
        }
    }
}
