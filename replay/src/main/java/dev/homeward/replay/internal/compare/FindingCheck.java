package dev.homeward.replay.internal.compare;

import com.fasterxml.jackson.databind.JsonNode;
import dev.homeward.replay.internal.Words;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Holds two runs' findings against each other: by all that they name and by their places, but not by their wording. */
record FindingCheck(Check check, Tolerances tolerances) {
    private static final List<String> IDENTITY = List.of("map", "kind", "robot", "landmark", "first", "last", "mended");

    /** {@code when} ends a sentence, and may be empty. The order of the findings does not count. */
    void compare(Iterable<JsonNode> expected, Iterable<JsonNode> actual, String when) {
        Map<List<JsonNode>, List<JsonNode>> unpaired = new LinkedHashMap<>();
        expected.forEach(finding -> unpaired.computeIfAbsent(identity(finding), key -> new ArrayList<>())
                .add(finding));
        for (JsonNode finding : actual) {
            List<JsonNode> alike = unpaired.getOrDefault(identity(finding), List.of());
            if (alike.isEmpty()) {
                check.differs(() -> describe(finding) + " is new" + when);
                continue;
            }
            JsonNode nearest = Collections.min(alike, Comparator.comparingDouble(other -> metres(other, finding)));
            alike.remove(nearest);
            double metres = metres(nearest, finding);
            if (nearest.has("x") != finding.has("x")) {
                check.differs(() -> describe(finding) + " has a place in one run only" + when);
            } else if (metres > tolerances.metres()) {
                check.differs(
                        metres, () -> describe(finding) + " is off by " + Words.significant(metres, 3) + " m" + when);
            }
        }
        unpaired.values()
                .forEach(gone -> gone.forEach(finding -> check.differs(() -> describe(finding) + " is gone" + when)));
    }

    private static List<JsonNode> identity(JsonNode finding) {
        return IDENTITY.stream().map(finding::path).toList();
    }

    private static double metres(JsonNode a, JsonNode b) {
        return Math.hypot(
                a.path("x").asDouble() - b.path("x").asDouble(),
                a.path("y").asDouble() - b.path("y").asDouble());
    }

    private static String describe(JsonNode finding) {
        return (finding.path("mended").asBoolean() ? "the mended " : "the unmended ")
                + finding.path("kind").asText()
                + (finding.has("landmark")
                        ? " of landmark '" + finding.path("landmark").asText() + "'"
                        : "")
                + (finding.has("robot") ? " of '" + finding.path("robot").asText() + "'" : "")
                + (finding.has("first") ? " at poses " + finding.path("first") + " to " + finding.path("last") : "")
                + " in map '" + finding.path("map").asText() + "'";
    }
}
