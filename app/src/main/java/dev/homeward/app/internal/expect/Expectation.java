package dev.homeward.app.internal.expect;

import com.fasterxml.jackson.databind.JsonNode;
import dev.homeward.app.internal.cli.CommandFailure;
import dev.homeward.publisher.internal.files.OutputFolder;
import dev.homeward.publisher.internal.files.Summary;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code --expect} and the options that go with it. */
public final class Expectation {
    @Option(
            names = "--expect",
            paramLabel = "DIR",
            order = 10,
            description = "Compare with an earlier replay's --out folder; exit with 0 if they agree, else with 1.")
    private @Nullable Path expected;

    @Option(names = "--junit", paramLabel = "FILE", order = 11, description = "Write the comparison as JUnit XML.")
    private @Nullable Path junit;

    @Mixin
    private final Tolerances tolerances = new Tolerances();

    private long version;

    public boolean isGiven() {
        return expected != null;
    }

    /** Fails before the replay if no comparison could follow it. */
    public void check(@Nullable Path out) throws IOException {
        tolerances.check();
        if (expected == null) {
            if (junit != null) {
                throw new CommandFailure("--junit needs --expect");
            }
            return;
        }
        for (String file :
                List.of(OutputFolder.SUMMARY, OutputFolder.POSES, OutputFolder.UPDATES, OutputFolder.REJECTED)) {
            if (!Files.isRegularFile(expected.resolve(file))) {
                throw new CommandFailure(
                        "--expect needs a folder that 'replay --out' wrote, but there is no " + expected.resolve(file));
            }
        }
        if (out != null && Files.exists(out) && Files.isSameFile(out, expected)) {
            throw new CommandFailure("--out would overwrite the --expect folder; to renew it, leave out --expect");
        }
        version = readVersion(expected);
    }

    /** Prints how the folder compares, and returns whether it is as expected. */
    public boolean compare(Path actual, String input, PrintWriter out) throws IOException {
        Comparison comparison = Comparison.of(Objects.requireNonNull(expected), version, actual, tolerances);
        out.println((comparison.passed() ? "Agrees with " : "Differs from ") + expected);
        comparison.firstDifferingBatch().ifPresent(batch -> print(out, "first difference", batch));
        for (Check check : comparison.checks()) {
            if (check.differences() > 0) {
                print(out, check.name(), check.verdict());
            }
        }
        if (junit != null) {
            JUnitReport.write(comparison, input, junit);
        }
        return comparison.passed();
    }

    private static void print(PrintWriter out, String label, String text) {
        out.println(String.format(Locale.ROOT, "  %-21s %s", label, text));
    }

    private static long readVersion(Path folder) throws IOException {
        try (JsonLines file = new JsonLines(folder.resolve(OutputFolder.SUMMARY), "version")) {
            JsonNode summary = file.next();
            if (summary == null) {
                throw new CommandFailure(folder.resolve(OutputFolder.SUMMARY) + " is empty");
            }
            long version = summary.get("version").asLong();
            if (version > Summary.VERSION) {
                throw new CommandFailure(folder + " has format version " + version + ", and this Homeward reads up to "
                        + Summary.VERSION + "; use a newer Homeward");
            }
            return version;
        }
    }
}
