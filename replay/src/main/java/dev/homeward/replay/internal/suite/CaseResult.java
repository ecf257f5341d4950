package dev.homeward.replay.internal.suite;

import dev.homeward.publisher.internal.files.Summary;
import dev.homeward.replay.internal.compare.Check;
import dev.homeward.replay.internal.compare.Comparison;
import dev.homeward.replay.internal.run.Outcome;
import dev.homeward.replay.internal.truth.Accuracy;
import java.util.List;
import java.util.stream.Collectors;

/**
 * What became of a case that ran.
 *
 * @param details the lines that say why
 * @param reason the same in a few words: the cause if there is one, or else what differs
 */
public record CaseResult(Verdict verdict, long poses, double finalError, String reason, List<String> details) {
    public enum Verdict {
        AGREES,
        DIFFERS,
        /** It had no expected result, or none that could be read, and now has. */
        NEW,
        RENEWED
    }

    /** Its error is NaN without a truth. It keeps nothing large, as a suite holds all its results. */
    static CaseResult of(Verdict verdict, Outcome outcome, String reason, List<String> details) {
        Accuracy accuracy = outcome.accuracy();
        return new CaseResult(
                verdict,
                outcome.summary().get(Summary.Count.POSES),
                accuracy == null ? Double.NaN : accuracy.corrected().total().rms(),
                reason,
                details);
    }

    static CaseResult of(Verdict verdict, Outcome outcome, Comparison comparison) {
        String effects = comparison.checks().stream()
                .filter(check -> !check.passed())
                .map(Check::name)
                .collect(Collectors.joining(", "));
        return of(
                verdict,
                outcome,
                comparison.causes().isEmpty() ? effects : String.join("; ", comparison.causes()),
                comparison.details());
    }
}
