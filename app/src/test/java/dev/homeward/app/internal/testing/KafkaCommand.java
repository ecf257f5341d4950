package dev.homeward.app.internal.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.app.Main;
import dev.homeward.worker.internal.kafka.Cluster;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A command that was run in this JVM against a test's cluster. */
public record KafkaCommand(int status, String out, String err) {
    public static KafkaCommand run(Cluster cluster, Object... arguments) {
        return run(
                Stream.concat(Stream.of(arguments), options(cluster).stream()).toArray());
    }

    public static KafkaCommand run(Object... arguments) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        String[] words = Stream.of(arguments).map(String::valueOf).toArray(String[]::new);
        int status = Main.run(words, Map.of(), new PrintWriter(out, true), new PrintWriter(err, true));
        return new KafkaCommand(status, out.toString(), err.toString());
    }

    public static List<String> options(Cluster cluster) {
        return List.of(
                "--bootstrap-servers",
                cluster.bootstrapServers(),
                "--topic-prefix",
                cluster.topics().prefix());
    }

    /** Records the cluster, replays the recording, and returns the updates of each map as text. */
    public static Map<String, List<String>> recordAndReplay(Cluster cluster, Path folder) throws IOException {
        Path recording = folder.resolve("recording.jsonl");
        KafkaCommand record = run(cluster, "record", recording);
        assertThat(record.status()).as(record.err()).isZero();
        assertThat(record.err()).isEmpty();
        KafkaCommand replay = run("replay", recording, "--out", folder.resolve("replayed"));
        assertThat(replay.status()).as(replay.err()).isIn(0, 3);
        Map<String, List<String>> updates = new HashMap<>();
        for (String line : Files.readAllLines(folder.resolve("replayed/updates.jsonl"))) {
            updates.computeIfAbsent(TestTopics.parse(line.getBytes(UTF_8)).map(), map -> new ArrayList<>())
                    .add(line);
        }
        return updates;
    }
}
