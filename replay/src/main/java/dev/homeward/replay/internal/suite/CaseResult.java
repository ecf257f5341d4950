package dev.homeward.replay.internal.suite;

import dev.homeward.publisher.internal.files.Summary;
import dev.homeward.replay.internal.Words;
import dev.homeward.replay.internal.compare.Check;
import dev.homeward.replay.internal.compare.Comparison;
import dev.homeward.replay.internal.run.Outcome;
import dev.homeward.replay.internal.truth.Accuracy;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * What became of a case that ran.
 *
 * @param details the lines that say why
 * @param reason the same in a few words: the cause if there is one, or else what differs
 * @param doubts why it may test less than one would think, whatever the verdict
 */
public record CaseResult(
        Verdict verdict, long poses, double finalError, String reason, List<String> details, List<String> doubts) {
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
                details,
                doubtsAbout(outcome));
    }

    private static List<String> doubtsAbout(Outcome outcome) {
        List<String> doubts = new ArrayList<>();
        Summary summary = outcome.summary();
        if (summary.get(Summary.Count.REJECTED) > 0) {
            doubts.add(Words.count(summary.get(Summary.Count.REJECTED), "input") + " rejected");
        }
        if (summary.get(Summary.Count.DIVERGED) > 0) {
            doubts.add("diverges");
        }
        if (outcome.lacksInput() || outcome.cut() != null) {
            doubts.add("incomplete input");
        }
        Accuracy accuracy = outcome.accuracy();
        if (accuracy != null && accuracy.corrected().total().poses() < summary.get(Summary.Count.POSES)) {
            doubts.add("a truth for only "
                    + Words.count(accuracy.corrected().total().poses(), "pose"));
        }
        return doubts;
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
