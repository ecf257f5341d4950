package dev.homeward.replay.internal.compare;

import com.fasterxml.jackson.databind.JsonNode;
import dev.homeward.ingest.internal.tables.CsvLine;
import dev.homeward.publisher.internal.files.OutputFolder;
import dev.homeward.replay.internal.Words;
import java.io.BufferedReader;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Finds what two results did not have in common: options, input or release. */
final class Causes {
    private Causes() {}

    static List<String> between(ResultFolder expected, ResultFolder actual, UnaryOperator<String> origin)
            throws IOException {
        List<String> causes = new ArrayList<>();
        JsonNode before = expected.summary().path("settings");
        JsonNode now = actual.summary().path("settings");
        Set<String> keys = new LinkedHashSet<>();
        if (before.isObject()) {
            now.fieldNames().forEachRemaining(keys::add);
            before.fieldNames().forEachRemaining(keys::add);
        }
        for (String key : keys) {
            if (!value(before, key).equals(value(now, key))) {
                String option = "--" + key.replace('_', '-');
                causes.add(
                        option + " is " + value(now, key) + origin.apply(option) + ", and was " + value(before, key));
            }
        }
        if (!expected.inputDigest().isEmpty() && !expected.inputDigest().equals(actual.inputDigest())) {
            causes.add(changeOfInput(expected, actual));
        }
        if (!expected.release().equals(actual.release())) {
            causes.add("Homeward's version is " + actual.release() + ", and was " + expected.release()
                    + (before.isObject() ? "" : ", which kept no settings and no digest of the input"));
        }
        return causes;
    }

    private static String value(JsonNode settings, String key) {
        JsonNode value = settings.path(key);
        return value.isDouble()
                ? BigDecimal.valueOf(value.asDouble()).stripTrailingZeros().toPlainString()
                : value.asText("not set");
    }

    private static String changeOfInput(ResultFolder expected, ResultFolder actual) throws IOException {
        long more = actual.summary().at("/input/count").asLong()
                - expected.summary().at("/input/count").asLong();
        String amount =
                more == 0 ? "" : ", and has " + Words.count(Math.abs(more), "line") + (more > 0 ? " more" : " less");
        if (!expected.has(OutputFolder.INPUTS)) {
            return "the input has changed" + amount;
        }
        try (BufferedReader before =
                        Files.newBufferedReader(expected.file(OutputFolder.INPUTS), StandardCharsets.ISO_8859_1);
                BufferedReader now = Files.newBufferedReader(actual.file(OutputFolder.INPUTS))) {
            for (String row = now.readLine(), old = before.readLine();
                    ;
                    row = now.readLine(), old = before.readLine()) {
                if (row == null) {
                    return old == null
                            ? "the input has changed"
                            : "the input ends before what was line " + cell(old, 0) + amount;
                }
                if (old == null || !cell(old, 1).equals(cell(row, 1))) {
                    return "the input has changed, first at line " + cell(row, 0) + amount;
                }
            }
        }
    }

    private static String cell(String row, int index) {
        List<String> cells = CsvLine.cells(row, ',');
        return index < cells.size() ? cells.get(index) : "";
    }
}
