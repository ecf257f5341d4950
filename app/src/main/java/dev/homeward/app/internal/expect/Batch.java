package dev.homeward.app.internal.expect;

import com.fasterxml.jackson.databind.JsonNode;
import dev.homeward.solver.Pose2;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An update of updates.jsonl, with its parts put together. */
record Batch(String map, long seq, long events, boolean diverged, int iterations, Map<PoseCheck.Name, Pose2> poses) {
    static JsonLines open(Path updates) throws IOException {
        return new JsonLines(updates, "map", "seq", "part", "parts", "events", "status", "iterations", "poses");
    }

    static @Nullable Batch read(JsonLines lines) throws IOException {
        JsonNode first = lines.next();
        if (first == null) {
            return null;
        }
        String map = first.get("map").asText();
        Map<PoseCheck.Name, Pose2> poses = new LinkedHashMap<>();
        JsonNode part = first;
        while (part != null) {
            for (JsonNode pose : part.get("poses")) {
                poses.put(
                        new PoseCheck.Name(
                                map,
                                pose.path("robot").asText(),
                                pose.path("id").asLong()),
                        new Pose2(
                                pose.path("x").asDouble(),
                                pose.path("y").asDouble(),
                                pose.path("theta").asDouble()));
            }
            part = part.get("part").asInt() < part.get("parts").asInt() ? lines.next() : null;
        }
        return new Batch(
                map,
                first.get("seq").asLong(),
                first.get("events").asLong(),
                first.get("status").asText().equals("diverged"),
                first.get("iterations").asInt(),
                poses);
    }

    String name() {
        return "batch " + seq + " of map '" + map + "'";
    }
}
