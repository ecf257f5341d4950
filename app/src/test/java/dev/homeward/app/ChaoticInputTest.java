package dev.homeward.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.RepetitionInfo;
import org.junit.jupiter.api.io.TempDir;

/** Events that are each valid, in an order and with numbers that make no sense, still give whole output files. */
class ChaoticInputTest {
    private static final String[] NUMBERS = {"0", "0.5", "-1", "3.14", "1e-9", "40", "-1e8"};
    private static final String[] SIGMAS = {"0.1", "0.1", "2", "1e-12", "1e200"};

    @TempDir
    Path folder;

    @RepeatedTest(40)
    void everyPoseAndRejectionIsAccountedFor(RepetitionInfo repetition) throws IOException {
        Random random = new Random(repetition.getCurrentRepetition());
        Path file = Events.file(
                folder, Stream.generate(() -> event(random)).limit(150).toArray(String[]::new));
        String command = random.nextInt(4) == 0 ? "solve" : "replay";
        Path out = folder.resolve("out");

        Run run = Run.homeward(
                command, file, "--out", out, "--history", 1 + random.nextInt(30), "--robust=" + random.nextBoolean());

        assertThat(run.status()).as(run.err()).isIn(0, 3);
        JsonNode summary = Run.summary(out);
        int poses = command.equals("solve") ? summary.get("poses").asInt() : publishedPoses(out);
        assertThat(Files.readAllLines(out.resolve("poses.csv"))).hasSize(1 + poses);
        assertThat(Run.jsonLines(out.resolve("rejected.jsonl")))
                .hasSize(summary.get("rejected").asInt());
        assertThat(summary.get("cost").isNumber()).isTrue();
        assertThat(Files.readString(out.resolve("poses.csv"))).doesNotContain("NaN", "Infinity");
    }

    /** Those that a consumer knows of. With ids in no order, a retired id can be created again, and counts once. */
    private static int publishedPoses(Path out) throws IOException {
        Set<String> poses = new HashSet<>();
        int starts = 0;
        for (JsonNode update : Run.jsonLines(out.resolve("updates.jsonl"))) {
            starts += update.get("seq").asInt() == 1 ? 1 : 0;
            for (JsonNode pose : update.get("poses")) {
                poses.add(starts + " " + pose.get("robot") + " " + pose.get("id"));
            }
        }
        return poses.size();
    }

    private static String event(Random random) {
        int kind = random.nextInt(100);
        String type = kind < 50 ? "odometry" : kind < 70 ? "homing" : kind < 85 ? "closure" : "pose";
        if (kind >= 97) {
            type = kind == 99 ? "end" : "flush";
        }
        int from = random.nextInt(25);
        String robot = random.nextBoolean() ? "a" : "b";
        // Each type takes the fields that it knows, and ignores the rest.
        ObjectNode event = JsonNodeFactory.instance.objectNode();
        event.put("type", type).put("map", "m").put("robot", robot).put("fixed", random.nextBoolean());
        event.put("to_robot", kind < 50 || random.nextBoolean() ? robot : "a");
        event.put("id", from).put("from", from).put("to", kind < 45 ? from + 1 : random.nextInt(25));
        List.of("x", "y", "theta", "dx", "dy", "dtheta", "bearing")
                .forEach(field -> event.put(field, pick(NUMBERS, random)));
        event.put("bearing_sigma", pick(SIGMAS, random));
        event.putArray("sigma")
                .add(pick(SIGMAS, random))
                .add(pick(SIGMAS, random))
                .add(pick(SIGMAS, random));
        return event.toString();
    }

    private static String pick(String[] values, Random random) {
        return values[random.nextInt(values.length)];
    }
}
