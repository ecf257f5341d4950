package dev.homeward.replay.internal.suite;

import dev.homeward.ingest.internal.text.NamedInput;
import dev.homeward.publisher.internal.disk.StagedFolder;
import dev.homeward.replay.internal.compare.Check;
import dev.homeward.replay.internal.compare.Comparison;
import dev.homeward.replay.internal.compare.Criteria;
import dev.homeward.replay.internal.compare.ResultFolder;
import dev.homeward.replay.internal.compare.Tolerances;
import dev.homeward.replay.internal.run.EventsFile;
import dev.homeward.replay.internal.run.FileRun;
import dev.homeward.replay.internal.run.Outcome;
import dev.homeward.replay.internal.run.RunOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Checks or renews cases. Several threads may use it at once. */
public record CaseRunner(RunOptions options, Criteria criteria, Opener opener) {
    public interface Opener {
        EventsFile open(Path input) throws IOException;
    }

    /** {@code keepIn} gets the new result. {@code howToRenew} is what to tell of a case that has no expected one. */
    public CaseResult check(Case one, @Nullable Path keepIn, String howToRenew) throws IOException {
        Path input = one.input();
        if (Files.notExists(one.expected())) {
            throw new IOException(
                    input + " has no expected result " + one.expected() + "; " + howToRenew + " writes it");
        }
        ResultFolder expected = ResultFolder.open(one.expected(), criteria.scope());
        try (StagedFolder folder = keepIn == null ? StagedFolder.temporary() : StagedFolder.of(keepIn)) {
            Outcome outcome = run(one, folder);
            Comparison comparison = new Comparison(expected, folder.draft(), outcome, criteria);
            if (keepIn != null) {
                folder.commit();
            }
            return CaseResult.of(
                    comparison.passed() ? CaseResult.Verdict.AGREES : CaseResult.Verdict.DIFFERS, outcome, comparison);
        }
    }

    /** A result that is cut short or above the limit does not become the expected one. */
    public CaseResult renew(Case one) throws IOException {
        try (StagedFolder folder = StagedFolder.of(one.expected())) {
            Outcome outcome = run(one, folder);
            if (outcome.cut() != null) {
                throw new IOException(outcome.cut());
            }
            if (criteria.limit() != null && outcome.accuracy() != null) {
                Check limit = criteria.limit().check(outcome);
                if (!limit.passed()) {
                    return CaseResult.of(
                            CaseResult.Verdict.DIFFERS, outcome, "not renewed: " + limit.verdict(), List.of());
                }
            }
            CaseResult result = change(one, folder, outcome);
            folder.commit();
            return result;
        }
    }

    private CaseResult change(Case one, StagedFolder folder, Outcome outcome) {
        Tolerances exact = new Tolerances(Tolerances.ROUNDING, Tolerances.ROUNDING, Tolerances.ROUNDING, 0, 0, 0, 0);
        Criteria all = new Criteria(Criteria.Scope.ALL, exact, null, criteria.origin());
        try {
            Comparison comparison =
                    new Comparison(ResultFolder.open(one.expected(), all.scope()), folder.draft(), outcome, all);
            boolean same = comparison.passed() && comparison.causes().isEmpty();
            return CaseResult.of(same ? CaseResult.Verdict.AGREES : CaseResult.Verdict.RENEWED, outcome, comparison);
        } catch (IOException noEarlierResult) {
            return CaseResult.of(CaseResult.Verdict.NEW, outcome, "", List.of());
        }
    }

    /** Warnings are in the result, where a change of them shows. */
    private Outcome run(Case one, StagedFolder folder) throws IOException {
        Path truth = one.truth();
        FileRun run = new FileRun(options, truth == null ? null : truth.toString(), warning -> {});
        run.leaveOutTiming();
        try (EventsFile file = opener.open(one.input())) {
            return run.run(NamedInput.open(file.pathOrDash()), file, folder);
        }
    }
}
