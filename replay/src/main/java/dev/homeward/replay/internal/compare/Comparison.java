package dev.homeward.replay.internal.compare;

import dev.homeward.publisher.internal.files.OutputFolder;
import dev.homeward.replay.internal.run.Outcome;
import dev.homeward.replay.internal.truth.Accuracy;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How a run compares with the expected one, and why. Timings and the files for other tools play no part. */
public final class Comparison {
    private static final int MAX_UNPAIRED_BATCHES = 5_000;

    private final ResultFolder expected;
    private final ResultFolder actual;
    private final Tolerances tolerances;
    private final List<String> causes;
    private final List<Check> checks = new ArrayList<>();
    private final Map<String, String> errors = new LinkedHashMap<>();
    private @Nullable String firstDifferingBatch;

    /** {@code written} is the folder of the run that had this outcome. */
    public Comparison(ResultFolder expected, Path written, Outcome outcome, Criteria criteria) throws IOException {
        this.expected = expected;
        actual = ResultFolder.open(written, criteria.scope());
        tolerances = criteria.tolerances();
        if (outcome.cut() != null && !expected.inputDigest().equals(actual.inputDigest())) {
            throw new IOException(outcome.cut());
        }
        causes = Causes.between(expected, actual, criteria.origin());
        if (criteria.scope() == Criteria.Scope.ALL) {
            compareBatches();
        }
        if (criteria.scope() != Criteria.Scope.ACCURACY) {
            compareEnds(criteria.scope() == Criteria.Scope.ALL);
        }
        Accuracy accuracy =
                criteria.scope() == Criteria.Scope.ACCURACY ? outcome.requireAccuracy() : outcome.accuracy();
        if (accuracy != null && criteria.limit() != null) {
            checks.add(criteria.limit().check(outcome));
        }
        if (accuracy != null && accuracy.corrected().total().poses() > 0) {
            ErrorComparison both = new ErrorComparison(expected, accuracy);
            errors.putAll(both.describe());
            if (criteria.scope() == Criteria.Scope.ACCURACY) {
                checks.addAll(both.checks(tolerances.error()));
            }
        }
    }

    private void compareBatches() throws IOException {
        BatchComparison batches = new BatchComparison(tolerances, expected);
        try (JsonLines before = Batch.open(expected.file(OutputFolder.UPDATES));
                JsonLines now = Batch.open(actual.file(OutputFolder.UPDATES))) {
            new Pairing<>(Batch::name, MAX_UNPAIRED_BATCHES, batches)
                    .run(() -> Batch.read(before), () -> Batch.read(now));
        }
        checks.addAll(batches.checks());
        firstDifferingBatch = batches.firstDiffering().orElse(null);
    }

    /** A stored result may do without the tables that repeat what its updates say. */
    private void compareEnds(boolean all) throws IOException {
        TableComparison tables = new TableComparison(expected, actual, tolerances);
        SummaryComparison summaries = new SummaryComparison(expected, actual, tolerances);
        if (all && expected.has(OutputFolder.LIVE)) {
            checks.add(tables.poses("live", OutputFolder.LIVE).get(0));
        }
        checks.addAll(tables.poses("final", OutputFolder.POSES));
        if (expected.has(OutputFolder.LANDMARKS)) {
            checks.add(tables.table("final landmarks", OutputFolder.LANDMARKS));
        }
        if (all && expected.has(OutputFolder.COVARIANCES)) {
            checks.add(tables.table("final covariances", OutputFolder.COVARIANCES));
        }
        if (all && expected.has(OutputFolder.DISCOUNTED)) {
            checks.add(tables.discounted());
        }
        if (all) {
            checks.addAll(List.of(tables.rejections(), summaries.totals(), summaries.cost()));
        }
        if (expected.hasFindings()) {
            checks.add(summaries.findings());
        }
        if (!expected.summary().path("calibrations").isEmpty()
                || !actual.summary().path("calibrations").isEmpty()) {
            checks.add(summaries.calibrations());
        }
        checks.add(summaries.warnings(all && !tolerances.letPosesMove()));
    }

    public List<Check> checks() {
        return checks;
    }

    public boolean passed() {
        return checks.stream().allMatch(Check::passed);
    }

    /** What has changed among the options, the input and the release. */
    public List<String> causes() {
        return causes;
    }

    public String headline() {
        return (passed() ? "Agrees with " : "Differs from ") + expected.path();
    }

    /** The causes, then whether it is better or worse, and then the effects. */
    public List<String> details() {
        List<String> lines = new ArrayList<>();
        causes.forEach(cause -> lines.add(line(passed() ? "changed" : "cause", cause)));
        if (causes.isEmpty()
                && checks.stream()
                        .anyMatch(check -> !check.passed() && !check.name().equals(ErrorLimit.NAME))) {
            lines.add(line(
                    "cause",
                    "none in the options, the input or the version: the build or the expected files have changed"));
        }
        errors.forEach((name, text) -> lines.add(line(name, text)));
        if (firstDifferingBatch != null) {
            lines.add(line("first difference", firstDifferingBatch));
        }
        checks.stream()
                .filter(check -> check.differences() > 0)
                .forEach(check -> lines.add(line(check.name(), check.verdict())));
        return lines;
    }

    private static String line(String label, String text) {
        return String.format(Locale.ROOT, "  %-21s %s", label, text);
    }
}
