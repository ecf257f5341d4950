package dev.homeward.app.internal.live;

import static dev.homeward.app.internal.testing.TestTopics.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.app.internal.testing.KafkaCommand;
import dev.homeward.app.internal.testing.OutsideClients;
import dev.homeward.app.internal.testing.TestFleet;
import dev.homeward.app.internal.testing.TestKafka;
import dev.homeward.app.internal.testing.TestTopics;
import dev.homeward.app.internal.testing.TestWorker;
import dev.homeward.publisher.internal.json.EventJson;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.MapEvent;
import dev.homeward.worker.internal.kafka.Cluster;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SendAndRecordTest {
    private final Cluster cluster = TestKafka.newCluster();

    @TempDir
    Path folder;

    private Path file(List<MapEvent> events, String... moreLines) throws IOException {
        Stream<String> lines = events.stream().map(event -> new String(EventJson.toBytes(event), UTF_8));
        return Files.write(
                folder.resolve("events.jsonl"),
                Stream.concat(lines, Stream.of(moreLines)).toList());
    }

    @Test
    void sendNamesABadLineAndSendsTheRestKeyedByMap() throws Exception {
        KafkaCommand send = KafkaCommand.run(cluster, "send", file(TestFleet.events("扫地机", 2), "{\"type\":\"jump\"}"));

        assertThat(send.status()).isEqualTo(3);
        assertThat(send.err()).contains("line 3 not sent", "jump");
        assertThat(send.out()).contains("Sent 2 events", "--flush");
        try (TestTopics topics = new TestTopics(cluster)) {
            assertThat(topics.read(cluster.topics().events()))
                    .map(record -> new String(record.key(), UTF_8))
                    .containsExactly("扫地机", "扫地机");
        }
    }

    @Test
    void aRepeatedEdgeOfAGraphCountsTwiceThroughSend() throws Exception {
        String longer = "EDGE_SE2 0 1 4 0 0 1 0 0 1 0 1";
        Path graph =
                Files.write(folder.resolve("graph.g2o"), List.of("EDGE_SE2 0 1 1 0 0 1 0 0 1 0 1", longer, longer));
        try (TestWorker worker = TestWorker.start(cluster);
                TestTopics topics = new TestTopics(cluster)) {
            assertThat(KafkaCommand.run(cluster, "send", graph, "--flush").status())
                    .isZero();

            assertThat(KafkaCommand.recordAndReplay(cluster, folder)).containsOnlyKeys("robot");
            eventually(
                    "the flush",
                    () -> topics.trajectory("robot").size() == 2
                            && Math.abs(topics.trajectory("robot")
                                                    .get(new PoseId("robot", 1))
                                                    .x()
                                            - 3)
                                    < 1e-6);
            assertThat(worker.failure()).isNotDone();
        }
    }

    @Test
    void sendAtASpeedSpreadsTheEventsOverTheirTime() throws Exception {
        KafkaCommand.run(cluster, "send", file(TestFleet.events("r", 9)), "--speed", 4);

        try (TestTopics topics = new TestTopics(cluster)) {
            assertThat(topics.read(cluster.topics().events()))
                    .hasSize(9)
                    .map(ConsumerRecord::timestamp)
                    .isSorted()
                    .satisfies(times -> assertThat(times.get(8) - times.get(0)).isGreaterThan(900));
        }
    }

    @Test
    void recordKeepsEventsThatNoWorkerHasHandledAndSaysSo() throws Exception {
        KafkaCommand.run(cluster, "send", file(TestFleet.events("r", 5)));

        KafkaCommand record = KafkaCommand.run(cluster, "record", folder.resolve("new/recording.jsonl.gz"));

        assertThat(record.status()).as(record.err()).isZero();
        assertThat(record.err()).contains("no worker has handled the last 5 events");
        assertThat(KafkaCommand.run("replay", folder.resolve("new/recording.jsonl.gz"), "--out", folder.resolve("out"))
                        .status())
                .isZero();
        assertThat(Files.readAllLines(folder.resolve("out/poses.csv"))).hasSize(1 + 5);
    }

    @Test
    void recordCanFollowOneMapWithItsRejectedInput() throws Exception {
        Path recording = folder.resolve("recording.jsonl");
        CompletableFuture<KafkaCommand> result = new CompletableFuture<>();
        Thread follower = new Thread(
                () -> result.complete(KafkaCommand.run(cluster, "record", recording, "--follow", "--map", "wanted")));
        try (TestWorker worker = TestWorker.start(cluster);
                TestTopics topics = new TestTopics(cluster)) {
            follower.start();

            topics.send(TestFleet.events("other", 3));
            topics.send(TestFleet.flushed(TestFleet.events("wanted", 3)));
            topics.sendRecords(List.of(topics.record("wanted".getBytes(UTF_8), "torn".getBytes(UTF_8))));

            eventually(
                    "the recording",
                    () -> Files.exists(recording)
                            && Stream.of("flush", "torn").allMatch(Files.readString(recording)::contains));
            assertThat(worker.failure()).isNotDone();
        } finally {
            follower.interrupt();
        }
        assertThat(result.get().status()).as(result.get().err()).isZero();
        assertThat(recording).content().contains("\"type\":\"batch\"").doesNotContain("other");
        assertThat(KafkaCommand.run(cluster, "record", recording, "--map", "absent")
                        .err())
                .contains("nothing of a map named 'absent'");
    }

    @Test
    void recordNamesAMissingTopicAndWritesNothing() {
        KafkaCommand record = KafkaCommand.run(cluster, "record", folder.resolve("recording.jsonl"));

        assertThat(record.status()).isEqualTo(2);
        assertThat(record.err()).contains("no topic " + cluster.topics().events(), "--topic-prefix");
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void sendSaysWhichBrokerDoesNotAnswer() throws Exception {
        Path config = Files.write(
                folder.resolve("kafka.properties"), List.of("default.api.timeout.ms=300", "request.timeout.ms=300"));
        try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            String servers = "127.0.0.1:" + silent.getLocalPort();

            KafkaCommand send = KafkaCommand.run(
                    "send", file(TestFleet.events("r", 1)), "--bootstrap-servers", servers, "--kafka-config", config);

            assertThat(send.status()).isEqualTo(2);
            assertThat(send.err()).contains(servers + " does not answer");
        }
    }

    @Test
    void thePythonExamplesGetTheirSquareBack() throws Exception {
        String python = OutsideClients.requirePython();
        Path examples = Path.of(System.getProperty("homeward.root"), "examples");
        try (TestWorker worker = TestWorker.start(cluster)) {
            OutsideClients.run(
                    folder,
                    python,
                    examples.resolve("producer.py"),
                    cluster.bootstrapServers(),
                    cluster.topics().prefix());
            String poses = OutsideClients.run(
                    folder,
                    python,
                    examples.resolve("consumer.py"),
                    cluster.bootstrapServers(),
                    cluster.topics().prefix());

            assertThat(poses.lines())
                    .containsExactly("0 0.00 0.00", "1 2.00 0.00", "2 2.00 2.00", "3 0.00 2.00", "4 0.00 0.00");
            assertThat(worker.failure()).isNotDone();
        }
    }
}
