package dev.homeward.app.internal.live;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.homeward.app.internal.testing.HomewardProcess;
import dev.homeward.app.internal.testing.KafkaCommand;
import dev.homeward.app.internal.testing.OutsideClients;
import dev.homeward.app.internal.testing.TestFleet;
import dev.homeward.app.internal.testing.TestKafka;
import dev.homeward.app.internal.testing.TestTopics;
import dev.homeward.app.internal.testing.TestWorker;
import dev.homeward.ingest.internal.events.Input;
import dev.homeward.ingest.internal.files.InputFile;
import dev.homeward.ingest.internal.graph.Noise;
import dev.homeward.ingest.internal.text.NamedInput;
import dev.homeward.publisher.internal.json.EventJson;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.MapEvent;
import dev.homeward.worker.internal.kafka.Cluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The reference inputs, sent through a broker and held against independent answers. */
class RealDataThroughKafkaTest {
    private static final Path DATASETS = Path.of(System.getProperty("homeward.datasets"));
    private static final int SLICE = 100;

    private final Cluster cluster = TestKafka.newCluster();

    @AutoClose
    private final TestTopics topics = new TestTopics(cluster);

    @AutoClose
    @SuppressWarnings("UnusedVariable") // JUnit closes it.
    private TestWorker worker;

    @TempDir
    Path folder;

    @BeforeAll
    static void requireDatasets() {
        assumeTrue(Files.isDirectory(DATASETS), "the reference datasets are not at " + DATASETS);
    }

    private static List<MapEvent> events(String file) throws IOException {
        return events(file, null);
    }

    private static List<MapEvent> events(String file, Noise noise) throws IOException {
        List<MapEvent> events = new ArrayList<>();
        try (InputFile input =
                InputFile.open(NamedInput.open(DATASETS.resolve(file).toString()), noise, warning -> {})) {
            for (Input next = input.next(); next != null; next = input.next()) {
                events.add(((Input.Accepted) next).event());
            }
        }
        return events;
    }

    private static Map<PoseId, PoseEstimate> answer(String file) throws IOException {
        Map<PoseId, PoseEstimate> reference = new HashMap<>();
        List<String> lines = Files.readAllLines(DATASETS.resolve("answers").resolve(file));
        for (String line : lines.subList(1, lines.size())) {
            String[] cells = line.split(",", -1);
            PoseId id = new PoseId(cells[0], Long.parseLong(cells[1]));
            reference.put(
                    id,
                    new PoseEstimate(
                            id.robot(),
                            id.id(),
                            OptionalDouble.empty(),
                            Double.parseDouble(cells[2]),
                            Double.parseDouble(cells[3]),
                            0));
        }
        return reference;
    }

    private double errorAfterFlush(List<MapEvent> events, String answer) throws IOException {
        String map = events.get(0).map();
        topics.awaitEvents(map, events.size() + 1);
        return TestFleet.error(topics.trajectory(map), answer(answer));
    }

    /** A worker process is killed as it is given more, four fifths of the way through. Options are the defaults. */
    private void sendWithAKill(List<MapEvent> events) throws IOException {
        String map = events.get(0).map();
        int kill = events.size() * 4 / 5;
        try (HomewardProcess first = HomewardProcess.worker(folder, cluster, "--threads", 1)) {
            first.awaitReady();
            sendInSlices(events, 0, kill);
            topics.send(events.subList(kill, kill + SLICE));
        }
        worker = TestWorker.start(cluster);
        sendInSlices(events, kill + SLICE, events.size());

        assertThat(topics.eventsTakenIn(map)).isEqualTo(events.size());
        topics.assertSeqHasNoGap(map);
        assertThat(topics.read(cluster.topics().rejected())).isEmpty();
    }

    /** Sent all at once, they would be solved in a few large batches, which is far easier than a live stream. */
    private void sendInSlices(List<MapEvent> events, int from, int to) {
        for (int start = from; start < to; start += SLICE) {
            int end = Math.min(to, start + SLICE);
            topics.send(events.subList(start, end));
            topics.awaitEvents(events.get(0).map(), end);
        }
    }

    /** The kill comes after 24,000 poses, so the saved state has marginalised some. */
    @Test
    void aPatrolKeepsItsSiteBeyondTheHistoryAndAcrossAKill() throws Exception {
        sendWithAKill(events("streams/patrol.jsonl.gz"));

        Map<PoseId, PoseEstimate> firstPublished = new HashMap<>();
        topics.updates("site").stream()
                .flatMap(update -> update.poses().stream())
                .forEach(pose -> firstPublished.putIfAbsent(new PoseId(pose.robot(), pose.id()), pose));
        assertThat(TestFleet.error(firstPublished, answer("patrol.truth.csv"))).isLessThanOrEqualTo(0.2);
    }

    @Test
    void victoriaParkEndsAtItsOptimumAcrossAKillAndItsRecordingReplaysToTheSameBytes() throws Exception {
        List<MapEvent> events = TestFleet.flushed(events("graphs/victoria-gtsam.txt", Noise.COVARIANCE));

        sendWithAKill(events);

        List<String> updates = topics.updateTexts().get(events.get(0).map());
        double cost = new ObjectMapper()
                .readTree(updates.get(updates.size() - 1))
                .get("cost")
                .asDouble();
        assertThat(cost).isCloseTo(3091.96, withinPercentage(0.1));
        assertThat(KafkaCommand.recordAndReplay(cluster, folder)).isEqualTo(topics.updateTexts());
    }

    @Test
    void intelSentBySendComesBackWithinACentimetreOfItsOptimum() throws Exception {
        worker = TestWorker.start(cluster);

        KafkaCommand.run(cluster, "send", DATASETS.resolve("graphs/intel.g2o"), "--flush");

        assertThat(errorAfterFlush(events("graphs/intel.g2o"), "intel.optimum.csv"))
                .isLessThan(0.01);
    }

    @ParameterizedTest
    @ValueSource(strings = {"-krobot", "-Xsticky.partitioning.linger.ms=1"})
    void intelSentByKcatComesBackWithinACentimetreOfItsOptimum(String option) throws Exception {
        OutsideClients.requireKcat();
        worker = TestWorker.start(cluster, TestWorker.settings(EstimatorOptions.defaults(), 2));
        List<MapEvent> events = events("graphs/intel.g2o");

        for (List<MapEvent> part : List.of(events, List.of(TestFleet.flush("robot")))) {
            Path file = Files.write(
                    folder.resolve("events.jsonl"),
                    part.stream()
                            .map(event -> new String(EventJson.toBytes(event), UTF_8))
                            .toList());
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
        }

        assertThat(errorAfterFlush(events, "intel.optimum.csv")).isLessThan(0.01);
    }

    @Test
    void fiveRealRobotsEndWithin88MillimetresOfMotionCapture() throws Exception {
        worker = TestWorker.start(
                cluster, TestWorker.settings(EstimatorOptions.defaults().withRobust(true), 1));

        KafkaCommand.run(cluster, "send", DATASETS.resolve("streams/mrclam7.jsonl"), "--flush");

        assertThat(errorAfterFlush(events("streams/mrclam7.jsonl"), "mrclam7.truth.csv"))
                .isLessThanOrEqualTo(0.088);
    }
}
