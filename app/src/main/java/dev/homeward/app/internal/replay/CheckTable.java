package dev.homeward.app.internal.replay;

import dev.homeward.app.internal.cli.ExitStatus;
import dev.homeward.app.internal.cli.Failure;
import dev.homeward.app.internal.cli.JUnitReport;
import dev.homeward.replay.internal.Words;
import dev.homeward.replay.internal.suite.Case;
import dev.homeward.replay.internal.suite.CaseResult;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Shows the cases of {@code check}: a row for each as it ends, then the details and the totals. It also fills the report. */
final class CheckTable {
    private static final String ERROR = "error";

    private final PrintWriter out;
    private final JUnitReport report;
    private final String folder;
    private final String format;
    private final List<String> details = new ArrayList<>();
    private final Map<String, Integer> counts = new TreeMap<>();

    CheckTable(PrintWriter out, List<Case> cases, JUnitReport report, String folder) {
        this.out = out;
        this.report = report;
        this.folder = folder;
        int width = cases.stream().mapToInt(one -> one.name().length()).max().orElse(0);
        format = "%-" + Math.max(4, width) + "s  %-7s  %9s  %11s  %s";
        row("case", "result", "poses", "final error", "");
    }

    void add(Case one, CaseResult result) {
        String verdict = result.verdict().name().toLowerCase(Locale.ROOT);
        counts.merge(verdict, 1, Integer::sum);
        row(
                one.name(),
                verdict,
                String.format(Locale.ROOT, "%,d", result.poses()),
                Double.isNaN(result.finalError()) ? "-" : Words.metres(result.finalError()),
                (result.reason() + (result.doubts().isEmpty() ? "" : " (" + String.join(", ", result.doubts()) + ")"))
                        .strip());
        if (result.verdict() != CaseResult.Verdict.AGREES && !result.details().isEmpty()) {
            details.addAll(List.of("", one.name()));
            details.addAll(result.details());
        }
        boolean differs = result.verdict() == CaseResult.Verdict.DIFFERS;
        report.add(new JUnitReport.TestCase(
                folder,
                one.name(),
                differs ? JUnitReport.State.FAILURE : JUnitReport.State.PASSED,
                result.reason(),
                result.details()));
    }

    void add(Case one, Failure failure) {
        counts.merge(ERROR, 1, Integer::sum);
        row(one.name(), ERROR, "-", "-", failure.message());
        report.add(new JUnitReport.TestCase(
                folder, one.name(), JUnitReport.State.ERROR, failure.message(), List.of(failure.message())));
    }

    /** Returns the exit status. */
    int finish() {
        details.forEach(out::println);
        out.println();
        out.println(
                Words.count(counts.values().stream().mapToInt(count -> count).sum(), "case") + ": "
                        + counts.entrySet().stream()
                                .map(count -> total(count.getKey(), count.getValue()))
                                .collect(Collectors.joining(", ")));
        return counts.containsKey(ERROR)
                ? ExitStatus.COULD_NOT_RUN
                : counts.containsKey("differs") ? ExitStatus.DIFFERENT : ExitStatus.DONE;
    }

    private static String total(String verdict, int count) {
        return count + " "
                + (verdict.equals(ERROR) ? "could not run" : count == 1 ? verdict : verdict.replaceFirst("s$", ""));
    }

    private void row(String name, String verdict, String poses, String error, String reason) {
        out.println(String.format(Locale.ROOT, format, name, verdict, poses, error, reason)
                .replaceAll("\\p{Cntrl}", "?")
                .stripTrailing());
    }
}
