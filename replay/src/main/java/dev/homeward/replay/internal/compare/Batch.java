package dev.homeward.replay.internal.compare;

import com.fasterxml.jackson.databind.JsonNode;
import dev.homeward.solver.Pose2;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** An update of updates.jsonl, with its parts put together. Its findings are null unless it holds the list. */
record Batch(
        String map,
        long seq,
        long events,
        String scope,
        String status,
        int iterations,
        double cost,
        long waiting,
        Map<PoseCheck.Name, Item> items,
        Set<String> untied,
        Map<Integer, Pose2> frames,
        @Nullable List<JsonNode> findings) {
    /** A pose, a landmark or a frame's motion. Theta and the time are NaN and the covariance empty where the update has none. */
    @SuppressWarnings("ArrayRecordComponent") // Compared entry by entry, with a tolerance.
    record Item(Pose2 at, double time, double[] covariance, boolean isFinal, int frame) {
        static Item of(JsonNode json) {
            double[] covariance = new double[json.path("cov").size()];
            Arrays.setAll(covariance, i -> json.path("cov").path(i).asDouble());
            Pose2 at = new Pose2(
                    json.path("x").asDouble(),
                    json.path("y").asDouble(),
                    json.path("theta").asDouble(Double.NaN));
            return new Item(
                    at,
                    json.path("time").asDouble(Double.NaN),
                    covariance,
                    json.path("final").asBoolean(),
                    json.path("frame").asInt());
        }
    }

    static JsonLines open(Path updates) throws IOException {
        return new JsonLines(updates, "map", "seq", "part", "parts", "events", "status", "iterations", "poses");
    }

    static @Nullable Batch read(JsonLines lines) throws IOException {
        JsonNode first = lines.next();
        if (first == null) {
            return null;
        }
        String map = first.get("map").asText();
        Map<PoseCheck.Name, Item> items = new LinkedHashMap<>();
        Set<String> untied = new TreeSet<>();
        Map<Integer, Pose2> frames = new TreeMap<>();
        List<JsonNode> findings = new ArrayList<>();
        boolean hasFindings = false;
        JsonNode part = first;
        while (part != null) {
            for (JsonNode pose : part.get("poses")) {
                items.put(
                        new PoseCheck.Name(
                                map,
                                pose.path("robot").asText(),
                                pose.path("id").asLong()),
                        Item.of(pose));
            }
            for (JsonNode landmark : part.path("landmarks")) {
                items.put(
                        PoseCheck.Name.ofLandmark(map, landmark.path("landmark").asText()), Item.of(landmark));
            }
            for (JsonNode frame : part.path("frames")) {
                Item motion = Item.of(frame);
                frames.put(motion.frame(), motion.at());
            }
            part.path("untied").forEach(robot -> untied.add(robot.asText()));
            part.path("findings").forEach(findings::add);
            hasFindings |= part.has("findings");
            part = part.get("part").asInt() < part.get("parts").asInt() ? lines.next() : null;
        }
        return new Batch(
                map,
                first.get("seq").asLong(),
                first.get("events").asLong(),
                first.path("scope").asText(),
                first.get("status").asText(),
                first.get("iterations").asInt(),
                first.path("cost").asDouble(),
                first.path("waiting").asLong(),
                items,
                untied,
                frames,
                hasFindings ? findings : null);
    }

    boolean diverged() {
        return status.equals("diverged");
    }

    String name() {
        return "batch " + seq + " of map '" + map + "'";
    }
}
