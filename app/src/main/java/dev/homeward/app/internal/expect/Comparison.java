package dev.homeward.app.internal.expect;

import com.fasterxml.jackson.databind.JsonNode;
import dev.homeward.ingest.internal.tables.PoseCsvReader;
import dev.homeward.ingest.internal.text.NamedInput;
import dev.homeward.publisher.internal.files.OutputFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Compares two output folders. Timings, the picture and the wording of messages play no part. */
final class Comparison {
    private static final int MAX_UNPAIRED_ROWS = 100_000;
    private static final int MAX_UNPAIRED_BATCHES = 5_000;

    private final Path expected;
    private final Path actual;
    private final Tolerances tolerances;
    private final BatchComparison batches;
    private final List<Check> checks = new ArrayList<>();

    private Comparison(Path expected, long version, Path actual, Tolerances tolerances) {
        this.expected = expected;
        this.actual = actual;
        this.tolerances = tolerances;
        batches = new BatchComparison(tolerances, version);
    }

    /** {@code version} is that of the expected folder. What it could not hold yet is not compared. */
    static Comparison of(Path expected, long version, Path actual, Tolerances tolerances) throws IOException {
        Comparison comparison = new Comparison(expected, version, actual, tolerances);
        comparison.compareBatches();
        // These repeat what the updates say, so a stored result may do without them.
        if (Files.exists(expected.resolve(OutputFolder.LIVE))) {
            comparison.comparePoses("live poses", OutputFolder.LIVE);
        }
        comparison.comparePoses("final poses", OutputFolder.POSES);
        if (Files.exists(expected.resolve(OutputFolder.LANDMARKS))) {
            comparison.compareTable("final landmarks", OutputFolder.LANDMARKS);
        }
        if (Files.exists(expected.resolve(OutputFolder.COVARIANCES))) {
            comparison.compareTable("final covariances", OutputFolder.COVARIANCES);
        }
        comparison.compareRejections();
        return comparison;
    }

    List<Check> checks() {
        return checks;
    }

    boolean passed() {
        return checks.stream().allMatch(Check::passed);
    }

    Optional<String> firstDifferingBatch() {
        return batches.firstDiffering();
    }

    private void compareBatches() throws IOException {
        try (JsonLines before = Batch.open(expected.resolve(OutputFolder.UPDATES));
                JsonLines now = Batch.open(actual.resolve(OutputFolder.UPDATES))) {
            new Pairing<>(Batch::name, MAX_UNPAIRED_BATCHES, batches)
                    .run(() -> Batch.read(before), () -> Batch.read(now));
        }
        checks.addAll(batches.checks());
    }

    private void comparePoses(String name, String file) throws IOException {
        PoseCheck poses = new PoseCheck(new Check(name, 0), tolerances);
        Pairing.Judge<PoseCsvReader.Row> judge = new Pairing.Judge<>() {
            @Override
            public void pair(PoseCsvReader.Row before, PoseCsvReader.Row now) {
                poses.compare(before.pose(), now.pose(), 0, () -> nameOf(now).toString());
            }

            @Override
            public void alone(PoseCsvReader.Row row, boolean wasExpected) {
                poses.alone(nameOf(row).toString(), wasExpected);
            }
        };
        try (PoseCsvReader before = openPoses(expected.resolve(file));
                PoseCsvReader now = openPoses(actual.resolve(file))) {
            new Pairing<>(Comparison::nameOf, MAX_UNPAIRED_ROWS, judge).run(before::next, now::next);
        }
        checks.add(poses.check());
    }

    private void compareTable(String name, String file) throws IOException {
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
        try (ResultTable before = new ResultTable(expected.resolve(file), ofLandmarks);
                ResultTable now = new ResultTable(actual.resolve(file), ofLandmarks)) {
            new Pairing<>(ResultTable.Row::name, MAX_UNPAIRED_ROWS, judge).run(before::next, now::next);
        }
        checks.add(rows.check());
    }

    private void compareRejections() throws IOException {
        Check check = new Check("rejections", tolerances.rejections);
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
        try (JsonLines before = new JsonLines(expected.resolve(OutputFolder.REJECTED), "line");
                JsonLines now = new JsonLines(actual.resolve(OutputFolder.REJECTED), "line")) {
            new Pairing<>(Rejection::line, MAX_UNPAIRED_ROWS, judge)
                    .run(() -> Rejection.of(before.next()), () -> Rejection.of(now.next()));
        }
        checks.add(check);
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
