package dev.homeward.replay.internal.compare;

import com.fasterxml.jackson.databind.JsonNode;
import dev.homeward.ingest.internal.tables.CsvLine;
import dev.homeward.ingest.internal.tables.PoseCsvReader;
import dev.homeward.ingest.internal.text.NamedInput;
import dev.homeward.publisher.internal.files.OutputFolder;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Compares the tables of two result folders, row by row. */
record TableComparison(ResultFolder expected, ResultFolder actual, Tolerances tolerances) {
    private static final int MAX_UNPAIRED_ROWS = 100_000;

    /** A check of the places, and one of the times. */
    List<Check> poses(String kind, String file) throws IOException {
        PoseCheck poses = new PoseCheck(new Check(kind + " poses", 0), tolerances);
        Check times = new Check(kind + " times", 0);
        Pairing.Judge<PoseCsvReader.Row> judge = new Pairing.Judge<>() {
            @Override
            public void pair(PoseCsvReader.Row before, PoseCsvReader.Row now) {
                poses.compare(before.pose(), now.pose(), 0, () -> nameOf(now).toString());
                PoseCheck.compareTimes(
                        times, before.time(), now.time(), () -> nameOf(now).toString());
            }

            @Override
            public void alone(PoseCsvReader.Row row, boolean wasExpected) {
                poses.alone(nameOf(row).toString(), wasExpected);
            }
        };
        try (PoseCsvReader before = openPoses(expected.file(file));
                PoseCsvReader now = openPoses(actual.file(file))) {
            new Pairing<>(TableComparison::nameOf, MAX_UNPAIRED_ROWS, judge).run(before::next, now::next);
        }
        return List.of(poses.check(), times);
    }

    /** Of landmarks or of covariances. */
    Check table(String name, String file) throws IOException {
        boolean ofLandmarks = file.equals(OutputFolder.LANDMARKS);
        PoseCheck rows = new PoseCheck(new Check(name, 0), tolerances);
        Pairing.Judge<ResultTable.Row> judge = new Pairing.Judge<>() {
            @Override
            public void pair(ResultTable.Row before, ResultTable.Row now) {
                if (ofLandmarks) {
                    rows.compare(before.place(), now.place(), 0, now.name()::toString);
                } else {
                    rows.compareCovariances(before.values(), now.values(), now.name()::toString);
                }
            }

            @Override
            public void alone(ResultTable.Row row, boolean wasExpected) {
                rows.alone(row.name().toString(), wasExpected);
            }
        };
        try (ResultTable before = new ResultTable(expected.file(file), ofLandmarks);
                ResultTable now = new ResultTable(actual.file(file), ofLandmarks)) {
            new Pairing<>(ResultTable.Row::name, MAX_UNPAIRED_ROWS, judge).run(before::next, now::next);
        }
        return rows.check();
    }

    Check rejections() throws IOException {
        Check check = new Check("rejections", tolerances.rejections());
        Pairing.Judge<Rejection> judge = new Pairing.Judge<>() {
            @Override
            public void pair(Rejection before, Rejection now) {
                if (!before.kind().equals(now.kind())) {
                    check.differs(
                            () -> "line " + now.line() + " is rejected as " + now.kind() + ", not " + before.kind());
                }
            }

            @Override
            public void alone(Rejection rejection, boolean wasExpected) {
                check.differs(() -> "line " + rejection.line() + (wasExpected ? " is no longer" : " is newly")
                        + " rejected (" + rejection.reason() + ")");
            }
        };
        try (JsonLines before = new JsonLines(expected.file(OutputFolder.REJECTED), "line");
                JsonLines now = new JsonLines(actual.file(OutputFolder.REJECTED), "line")) {
            new Pairing<>(Rejection::line, MAX_UNPAIRED_ROWS, judge)
                    .run(() -> Rejection.of(before.next()), () -> Rejection.of(now.next()));
        }
        return check;
    }

    /** Which measurements are discounted, whatever their weights. */
    Check discounted() throws IOException {
        Check check = new Check("discounted", 0);
        Map<String, Integer> surplus = new LinkedHashMap<>();
        countDiscounted(actual, 1, surplus);
        countDiscounted(expected, -1, surplus);
        surplus.forEach((measurement, count) ->
                check.differs(() -> measurement + (count > 0 ? " is newly" : " is no longer") + " discounted"));
        return check;
    }

    private static void countDiscounted(ResultFolder folder, int step, Map<String, Integer> surplus)
            throws IOException {
        if (!folder.has(OutputFolder.DISCOUNTED)) {
            return;
        }
        Path file = folder.file(OutputFolder.DISCOUNTED);
        try (BufferedReader rows =
                new BufferedReader(new InputStreamReader(Files.newInputStream(file), StandardCharsets.UTF_8))) {
            rows.readLine();
            for (String row = rows.readLine(); row != null; row = rows.readLine()) {
                // Version 1 has no landmark, x and y.
                List<String> cells = CsvLine.cells(row + ",", ',').stream()
                        .map(CsvLine::name)
                        .toList();
                if (cells.size() < 8) {
                    throw new IOException(file + " is damaged: a row has too few cells");
                }
                String to = cells.get(4).isEmpty() ? "" : " to " + cells.get(5) + " of '" + cells.get(4) + "'";
                String measurement = "the " + cells.get(1) + " from " + cells.get(3) + " of '" + cells.get(2) + "'" + to
                        + (cells.get(7).isEmpty() ? "" : " to '" + cells.get(7) + "'") + " in map '" + cells.get(0)
                        + "'";
                surplus.merge(measurement, step, (count, one) -> count + one == 0 ? null : count + one);
            }
        }
    }

    private record Rejection(long line, String kind, String reason) {
        static @Nullable Rejection of(@Nullable JsonNode json) {
            return json == null
                    ? null
                    : new Rejection(
                            json.get("line").asLong(),
                            json.path("kind").asText(),
                            json.path("reason").asText());
        }
    }

    private static PoseCsvReader openPoses(Path file) throws IOException {
        return PoseCsvReader.open(NamedInput.open(file.toString()));
    }

    private static PoseCheck.Name nameOf(PoseCsvReader.Row row) {
        return new PoseCheck.Name(row.map(), row.robot(), row.id());
    }
}
