package dev.homeward.app.internal.live;

import static dev.homeward.app.internal.testing.TestTopics.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.app.internal.testing.HomewardProcess;
import dev.homeward.app.internal.testing.KafkaCommand;
import dev.homeward.app.internal.testing.TestFleet;
import dev.homeward.app.internal.testing.TestKafka;
import dev.homeward.app.internal.testing.TestWorker;
import dev.homeward.publisher.internal.json.EventJson;
import dev.homeward.publisher.internal.json.Release;
import dev.homeward.worker.internal.kafka.Cluster;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code record} replaces a file only with a whole recording of something. */
class RecordKeepsTest {
    private final Cluster cluster = TestKafka.newCluster();

    @TempDir
    Path folder;

    private Path recording;
    private String good;

    @BeforeEach
    void recordFiveEvents() throws Exception {
        Path events = Files.write(
                folder.resolve("events.jsonl"),
                TestFleet.events("r", 5).stream()
                        .map(event -> new String(EventJson.toBytes(event), UTF_8))
                        .toList());
        KafkaCommand.run(cluster, "send", events);
        recording = folder.resolve("recordings/good.jsonl");
        assertThat(KafkaCommand.run(cluster, "record", recording).status()).isZero();
        good = Files.readString(recording);
    }

    @Test
    void aMistypedMapLeavesTheFileAndMakesNoOther() {
        for (Path target : List.of(recording, recording.resolveSibling("new.jsonl"))) {
            KafkaCommand record = KafkaCommand.run(cluster, "record", target, "--map", "nosuch");

            assertThat(record.status()).isEqualTo(2);
            assertThat(record.err()).contains("'nosuch'");
        }
        assertThat(recording).hasContent(good);
        assertThat(recording.getParent().toFile().list()).containsExactly("good.jsonl");
    }

    @Test
    void aRecordingNamesItsVersionAndItsEndWithoutWhichSendWarns() throws Exception {
        List<String> lines = good.lines().toList();
        assertThat(lines.get(0)).contains("\"homeward\":\"" + Release.NUMBER + "\"");
        assertThat(KafkaCommand.run(cluster, "send", recording).status()).isZero();

        Files.write(recording, lines.subList(0, lines.size() - 1));
        KafkaCommand send = KafkaCommand.run(cluster, "send", recording);

        assertThat(send.status()).isEqualTo(3);
        assertThat(send.err()).contains("cut short");
    }

    @Test
    void followingKeepsTheOldFileUntilASignalFinishesTheNew() throws Exception {
        try (TestWorker worker = TestWorker.start(cluster);
                HomewardProcess follower = HomewardProcess.start(
                        folder,
                        "record",
                        recording,
                        "--follow",
                        "--bootstrap-servers",
                        cluster.bootstrapServers(),
                        "--topic-prefix",
                        cluster.topics().prefix())) {
            eventually("a batch in the draft", () -> {
                try (Stream<Path> files = Files.walk(recording.getParent())) {
                    Optional<Path> draft = files.filter(file -> Files.isRegularFile(file) && !file.equals(recording))
                            .findAny();
                    return draft.isPresent() && Files.readString(draft.get()).contains("\"batch\"");
                }
            });
            assertThat(recording).hasContent(good);

            assertThat(follower.terminate()).as(follower.output()).isZero();
            assertThat(worker.failure()).isNotDone();
        }
        assertThat(recording).content().contains("\"batch\"").endsWith("{\"type\":\"recording_end\"}\n");
        assertThat(recording.getParent().toFile().list()).containsExactly("good.jsonl");
    }
}
