package dev.homeward.replay.internal.compare;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Compares what summary.json says of two runs. What the expected one could not hold yet is left out. */
record SummaryComparison(ResultFolder expected, ResultFolder actual, Tolerances tolerances) {
    /** The others are sums of what is compared batch by batch, under tolerances of its own. */
    private static final List<String> TOTALS =
            List.of("maps", "poses", "landmarks", "events", "duplicates", "gaps", "slips", "discounted");

    /** Rejections and divergences have their own checks, and a truth is no part of a result. */
    private static final Pattern JUDGED_ELSEWHERE = Pattern.compile(
            "^(line \\d+|an event of the checkpoint) rejected: |^further (rejections|divergences) |^batch \\d+ of map .* diverged$|^--truth ");

    private static final Pattern FIGURE = Pattern.compile("'[^']*'|(-?\\d[\\d,.]*(e[-+]?\\d+)?)");

    Check totals() {
        List<String> changes = TOTALS.stream()
                .filter(total -> expected.summary().has(total)
                        && expected.summary().path(total).asLong()
                                != actual.summary().path(total).asLong())
                .map(total -> total + " " + actual.summary().path(total) + ", not "
                        + expected.summary().path(total))
                .toList();
        return Check.single("totals", changes.isEmpty(), String.join("; ", changes));
    }

    Check cost() {
        PoseCheck cost = new PoseCheck(new Check("final cost", 0), tolerances);
        cost.compareCosts(
                expected.summary().path("cost").asDouble(),
                actual.summary().path("cost").asDouble(),
                () -> "the run");
        return cost.check();
    }

    Check findings() {
        FindingCheck findings = new FindingCheck(new Check("final findings", 0), tolerances);
        findings.compare(expected.summary().path("findings"), actual.summary().path("findings"), "");
        return findings.check();
    }

    /** Each number, σ among them, may differ by the tolerance for positions. */
    Check calibrations() {
        Check check = new Check("final calibrations", 0);
        Map<String, Double> before = numbersOf(expected);
        Map<String, Double> now = numbersOf(actual);
        Stream.concat(before.keySet().stream(), now.keySet().stream())
                .distinct()
                .filter(name -> !(Math.abs(before.getOrDefault(name, Double.NaN) - now.getOrDefault(name, Double.NaN))
                        <= tolerances.metres()))
                .forEach(name -> check.differs(() -> name
                        + (!now.containsKey(name)
                                ? " is missing"
                                : !before.containsKey(name)
                                        ? " is new"
                                        : " is " + now.get(name) + ", not " + before.get(name))));
        return check;
    }

    private static Map<String, Double> numbersOf(ResultFolder folder) {
        Map<String, Double> numbers = new LinkedHashMap<>();
        for (JsonNode robot : folder.summary().path("calibrations")) {
            addNumbers(
                    robot,
                    "",
                    " of '" + robot.path("robot").asText() + "' in map '"
                            + robot.path("map").asText() + "'",
                    numbers);
        }
        return numbers;
    }

    private static void addNumbers(JsonNode node, String path, String owner, Map<String, Double> numbers) {
        if (node.isNumber()) {
            numbers.put(path.strip() + owner, node.asDouble());
        }
        node.properties().forEach(field -> addNumbers(field.getValue(), path + " " + field.getKey(), owner, numbers));
        for (int i = 0; node.isArray() && i < node.size(); i++) {
            addNumbers(node.get(i), path + "[" + i + "]", owner, numbers);
        }
    }

    /** Another release may word a warning otherwise, so then only their number counts. */
    Check warnings(boolean withFigures) {
        Check check = new Check("warnings", 0);
        List<String> gone = warningsOf(expected);
        List<String> added = new ArrayList<>();
        for (String warning : warningsOf(actual)) {
            int partner = IntStream.range(0, gone.size())
                    .filter(i -> withFigures
                            ? gone.get(i).equals(warning)
                            : gist(gone.get(i)).equals(gist(warning)))
                    .findFirst()
                    .orElse(-1);
            if (partner < 0) {
                added.add(warning);
            } else {
                gone.remove(partner);
            }
        }
        boolean reworded = gone.size() == added.size() && !expected.release().equals(actual.release());
        if (expected.version() >= 2 && !reworded) {
            added.forEach(warning -> check.differs(() -> "new is \"" + warning + "\""));
            gone.forEach(warning -> check.differs(() -> "gone is \"" + warning + "\""));
        }
        return check;
    }

    private List<String> warningsOf(ResultFolder folder) {
        List<String> warnings = new ArrayList<>();
        folder.summary().path("warnings").forEach(warning -> warnings.add(warning.asText()));
        warnings.removeIf(JUDGED_ELSEWHERE.asPredicate());
        if (expected.hasFindings()) {
            // They have their own check, in which the wording does not count.
            Set<String> told =
                    new HashSet<>(List.of("further findings are not shown", "further mended findings are not shown"));
            for (JsonNode finding : folder.summary().path("findings")) {
                told.add("map '" + finding.path("map").asText() + "': "
                        + finding.path("message").asText());
            }
            warnings.removeIf(told::contains);
        }
        return warnings;
    }

    /** Without its figures, but with the digits of quoted names. */
    private static String gist(String warning) {
        return FIGURE.matcher(warning).replaceAll(match -> match.group(1) == null ? "$0" : "#");
    }
}
