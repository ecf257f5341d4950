package dev.homeward.app.internal.replay;

import dev.homeward.app.internal.cli.CommandFailure;
import dev.homeward.app.internal.cli.ExitStatus;
import dev.homeward.app.internal.cli.JUnitReport;
import dev.homeward.ingest.internal.text.NamedInput;
import dev.homeward.publisher.internal.disk.StagedFolder;
import dev.homeward.replay.internal.compare.Check;
import dev.homeward.replay.internal.compare.Comparison;
import dev.homeward.replay.internal.compare.Criteria;
import dev.homeward.replay.internal.compare.ResultFolder;
import dev.homeward.replay.internal.run.EventsFile;
import dev.homeward.replay.internal.run.Outcome;
import dev.homeward.replay.internal.run.RunOptions;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code homeward replay}. */
@Command(
        name = "replay",
        header = "Run a file through the streaming estimator, without Kafka.",
        description = "Flushes at the end. A recording's own batches and settings apply unless options override them.",
        footer = {
            "%nExamples:",
            "  homeward replay run.jsonl --truth run.truth.csv --out result",
            "  homeward replay incident.jsonl --expect result --junit report.xml"
        })
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
public final class ReplayCommand implements Callable<Integer> {
    @Spec
    private CommandSpec command;

    @Mixin
    private final OneFile run = new OneFile();

    @Option(
            names = "--expect",
            paramLabel = "DIR",
            order = 10,
            description = "Compare with an earlier replay's --out folder; exit with 0 if they agree, else with 1.")
    private @Nullable Path expected;

    @Mixin
    private final CompareFlags compare = new CompareFlags();

    @Override
    public Integer call() throws IOException {
        RunOptions options = run.options(compare.batching());
        Criteria criteria = compare.criteria(run.flags.limit());
        if (expected != null) {
            return replayAndCompare(expected, options, criteria);
        }
        if (compare.junit != null || command.commandLine().getParseResult().hasMatchedOption("--compare")) {
            throw new CommandFailure((compare.junit != null ? "--junit" : "--compare") + " needs --expect");
        }
        try (EventsFile input = run.openInput();
                StagedFolder folder = run.stageOut()) {
            return run.status(run.run(NamedInput.open(input.pathOrDash()), input, folder, options));
        }
    }

    private int replayAndCompare(Path baseline, RunOptions options, Criteria criteria) throws IOException {
        JUnitReport report = JUnitReport.begin(compare.junit, "homeward replay " + run.file());
        run.requireTruth(criteria.scope() == Criteria.Scope.ACCURACY, "--compare accuracy");
        Path out = run.out();
        try (EventsFile input = run.openInput()) {
            ResultFolder before = ResultFolder.open(baseline, criteria.scope());
            if (out != null && Files.exists(out) && Files.isSameFile(out, baseline)) {
                throw new CommandFailure("--out would overwrite the --expect folder; to renew it, leave out --expect");
            }
            try (StagedFolder folder = out == null ? StagedFolder.temporary() : StagedFolder.of(out)) {
                Outcome outcome = run.run(NamedInput.open(input.pathOrDash()), input, folder, options);
                return report(
                        new Comparison(before, out == null ? folder.draft() : out, outcome, criteria), outcome, report);
            }
        }
    }

    private int report(Comparison comparison, Outcome outcome, JUnitReport report) throws IOException {
        PrintWriter out = command.commandLine().getOut();
        out.println(comparison.headline());
        comparison.details().forEach(out::println);
        String cause = comparison.causes().stream().map(text -> text + ": ").collect(Collectors.joining());
        for (Check check : comparison.checks()) {
            report.add(new JUnitReport.TestCase(
                    run.file(),
                    check.name(),
                    check.passed() ? JUnitReport.State.PASSED : JUnitReport.State.FAILURE,
                    cause + check.verdict(),
                    comparison.details()));
        }
        Optional<String> doubt = run.judgeStrictly(outcome);
        doubt.ifPresent(text -> report.add(
                new JUnitReport.TestCase(run.file(), "strict", JUnitReport.State.FAILURE, text, List.of(text))));
        report.write();
        if (!comparison.passed()) {
            return ExitStatus.DIFFERENT;
        }
        return doubt.isPresent() ? ExitStatus.IN_DOUBT : ExitStatus.DONE;
    }
}
