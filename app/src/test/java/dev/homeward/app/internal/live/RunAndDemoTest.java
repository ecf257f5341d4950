package dev.homeward.app.internal.live;

import static dev.homeward.app.internal.testing.TestTopics.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.app.internal.broker.EmbeddedBroker;
import dev.homeward.app.internal.testing.HomewardProcess;
import dev.homeward.app.internal.testing.KafkaCommand;
import dev.homeward.app.internal.testing.TestFleet;
import dev.homeward.app.internal.testing.TestKafka;
import dev.homeward.app.internal.testing.TestTopics;
import dev.homeward.app.internal.testing.TestWorker;
import dev.homeward.publisher.internal.kafka.PublishedUpdate;
import dev.homeward.publisher.internal.kafka.Topics;
import dev.homeward.solver.internal.MapEvent;
import dev.homeward.worker.internal.kafka.Cluster;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The commands that start a broker of their own. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "it needs SIGTERM")
class RunAndDemoTest {
    @TempDir
    Path folder;

    @Test
    void theDemoShowsCorrectedTrajectoriesWellAheadOfOdometryAndLeavesNoFiles() throws Exception {
        try (HomewardProcess demo = HomewardProcess.start(
                folder, "demo", "--duration", 4, "--robots", 4, "--speed", 20, "--http-port", 0)) {
            assertThat(demo.awaitExit()).as(demo.output()).isZero();

            double odometry = Double.parseDouble(demo.awaitOutput("  odometry +([0-9.]+) m"));
            double corrected = Double.parseDouble(demo.awaitOutput("  corrected +([0-9.]+) m"));
            assertThat(corrected).isPositive().isLessThan(odometry / 3);
            assertThat(demo.output()).doesNotContain("WARN", "ERROR");
            assertThat(folder.resolve("work")).isEmptyDirectory();
        }
    }

    @ParameterizedTest
    @CsvSource({"--seed=1, true", "--no-covariance, false"})
    void theDemosSiteHasKeptViewsLandmarksAndUnlessToldOtherwiseCovariances(String option, boolean covariances)
            throws Exception {
        Cluster cluster = TestKafka.newCluster();
        KafkaCommand demo =
                KafkaCommand.run(cluster, "demo", "--duration=2", "--robots=1", "--speed=40", "--http-port=0", option);

        assertThat(demo.status()).as(demo.err()).isZero();
        try (TestTopics topics = new TestTopics(cluster)) {
            assertThat(topics.read(cluster.topics().rejected())).isEmpty();
            assertThat(topics.read(cluster.topics().events()))
                    .map(record -> new String(record.value(), UTF_8))
                    .anyMatch(event -> event.contains("\"keep\""));
            List<PublishedUpdate> updates = topics.read(cluster.topics().trajectories()).stream()
                    .map(record -> TestTopics.parse(record.value()))
                    .filter(update -> update.map().endsWith("site"))
                    .toList();
            assertThat(updates).anyMatch(update -> !update.landmarks().isEmpty());
            assertThat(updates.stream().anyMatch(update -> !update.covariances().isEmpty()))
                    .isEqualTo(covariances);
        }
    }

    @Test
    void runKeepsItsMapsInItsDataFolderAcrossAStopAndNoSecondBrokerMayUseIt() throws Exception {
        Path data = folder.resolve("data");
        List<MapEvent> events = TestFleet.events("r", 2);
        for (int start = 0; start < events.size(); start++) {
            try (HomewardProcess run = HomewardProcess.start(
                            folder, "run", "--kafka-port", 0, "--http-port", 0, "--data-dir", data)
                    .awaitReady()) {
                Cluster cluster = new Cluster(run.awaitOutput("Kafka: +(\\S+)"), new Topics("homeward"), Map.of());
                try (TestTopics topics = new TestTopics(cluster)) {
                    topics.send(events.subList(start, start + 1));
                    topics.awaitEvents("r", start + 1);
                    assertThat(topics.seqs("r")).hasSize(start + 1).endsWith(start + 1L);
                }
                KafkaCommand second = KafkaCommand.run("broker", "--kafka-port", 0, "--data-dir", data);

                assertThat(second.status()).isEqualTo(2);
                assertThat(second.err()).contains("another broker is using", "--data-dir");
                assertThat(run.terminate()).isZero();
                assertThat(run.output()).endsWith("Stopped.\n").doesNotContain("WARN", "ERROR");
            }
        }
    }

    @Test
    void aBusyKafkaPortIsNamedWithTheOptionThatChangesIt() throws Exception {
        try (ServerSocket busy = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            KafkaCommand run = KafkaCommand.run(
                    "run", "--kafka-port", busy.getLocalPort(), "--http-port", 0, "--data-dir", folder);

            assertThat(run.status()).isEqualTo(2);
            assertThat(run.err()).contains("port " + busy.getLocalPort(), "--kafka-port");
        }
    }

    @Test
    void aWorkerIsLiveButNotReadyOnceItsBrokerHasGone() throws Exception {
        EmbeddedBroker broker = EmbeddedBroker.start(0, folder);
        try (TestWorker worker =
                TestWorker.start(new Cluster(broker.bootstrapServers(), new Topics("homeward"), Map.of()))) {
            assertThat(worker.get("/health/ready").statusCode()).isEqualTo(200);

            broker.close();

            eventually("not ready", () -> worker.get("/health/ready").statusCode() == 503);
            assertThat(worker.get("/health/live").statusCode()).isEqualTo(200);
            assertThat(worker.failure()).isNotDone();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "run --threads 0, --threads",
        "run --partitions 0, --partitions",
        "run --topic-prefix a/b, --topic-prefix",
        "run --kafka-config no-such-file, no-such-file does not exist",
        "run --http-port 0 --bootstrap-servers no-port, no-port",
        "demo --robots 0, --robots",
        "demo --site-robots -1, --site-robots",
        "demo --site-robots 1 --robots 3 --max-maps 3, --max-maps",
        "demo --duration -1, --duration",
        "demo --no-worker, --bootstrap-servers",
        "send - --speed 0, --speed"
    })
    void aWrongOptionIsNamedBeforeAnythingStarts(String command, String named) {
        KafkaCommand result = KafkaCommand.run((Object[]) command.split(" "));

        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err()).contains(named);
    }
}
