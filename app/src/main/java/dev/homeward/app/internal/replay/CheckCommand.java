package dev.homeward.app.internal.replay;

import dev.homeward.app.internal.cli.CommandFailure;
import dev.homeward.app.internal.cli.Failure;
import dev.homeward.app.internal.cli.JUnitReport;
import dev.homeward.app.internal.cli.OptionDefaults;
import dev.homeward.replay.internal.suite.Case;
import dev.homeward.replay.internal.suite.CaseFolder;
import dev.homeward.replay.internal.suite.CaseResult;
import dev.homeward.replay.internal.suite.CaseRunner;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code homeward check}. */
@Command(
        name = "check",
        header = "Replay a folder of recordings against their expected results.",
        description =
                "Each input NAME.* is compared with the folder NAME, and with NAME.truth.csv or NAME.truth.tum if there is one."
                        + " Exits with 2 if a case could not run, and else with 1 if one differs.",
        footer = {
            "%nExamples:",
            "  homeward check regression --renew",
            "  homeward check regression --junit report.xml",
            "  homeward check regression --robust --compare accuracy"
        })
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
public final class CheckCommand implements Callable<Integer> {
    @Spec
    private CommandSpec command;

    @Parameters(paramLabel = "DIR", description = "The folder of cases.")
    private Path folder;

    @Option(names = "--renew", order = 0, description = "Make each result the expected one, and show what has changed.")
    private boolean renew;

    @Option(names = "--out", paramLabel = "DIR", order = 1, description = "Keep each new result, as DIR/NAME.")
    private @Nullable Path out;

    @Option(
            names = "--jobs",
            paramLabel = "N",
            order = 1,
            description = "How many cases run side by side (default: one a core).")
    private int jobs = Runtime.getRuntime().availableProcessors();

    @Mixin
    private final RunFlags flags = new RunFlags();

    @Mixin
    private final CompareFlags compare = new CompareFlags();

    @Override
    public Integer call() throws IOException, InterruptedException {
        JUnitReport report = JUnitReport.begin(compare.junit, "homeward check " + folder);
        CommandFailure.require(jobs >= 1, "--jobs", "at least 1", jobs);
        CaseRunner runner = new CaseRunner(
                flags.options(compare.batching(), renew || out != null),
                compare.criteria(flags.limit()),
                flags.bags::openOneOfMany);
        CaseFolder found = CaseFolder.read(folder);
        found.checkFits(runner.criteria());
        checkTargets();
        for (Path unused : found.unused()) {
            if (out == null || !Files.exists(out) || !Files.exists(unused) || !Files.isSameFile(unused, out)) {
                command.commandLine().getErr().println("warning: " + unused + " is no part of a case, and is not used");
            }
        }
        CheckTable table = new CheckTable(command.commandLine().getOut(), found.cases(), report, folder.toString());
        ExecutorService threads = Executors.newFixedThreadPool(jobs);
        try {
            List<Future<CaseResult>> results = found.cases().stream()
                    .map(one -> threads.submit(() -> run(runner, one)))
                    .toList();
            for (int i = 0; i < results.size(); i++) {
                await(found.cases().get(i), results.get(i), table);
            }
        } finally {
            threads.shutdownNow();
        }
        int status = table.finish();
        report.write();
        return status;
    }

    private void checkTargets() throws IOException {
        String origin = OptionDefaults.originOf(command, "--renew");
        if (renew && !origin.isEmpty()) {
            throw new CommandFailure("--renew" + origin + " would make every check pass; give it on the command line");
        }
        if (out != null && (renew || (Files.exists(out) && Files.isSameFile(out, folder)))) {
            throw new CommandFailure(
                    "--out keeps results apart from the expected ones; to replace those, use --renew alone");
        }
    }

    private CaseResult run(CaseRunner runner, Case one) throws IOException {
        return renew ? runner.renew(one) : runner.check(one, out == null ? null : out.resolve(one.name()), "--renew");
    }

    private void await(Case one, Future<CaseResult> result, CheckTable table) throws InterruptedException {
        try {
            table.add(one, result.get());
        } catch (ExecutionException e) {
            Failure failure = new Failure(Objects.requireNonNull(e.getCause()));
            table.add(one, failure);
            if (!failure.isForeseen()) {
                failure.thrown().printStackTrace(command.commandLine().getErr());
            }
        }
    }
}
