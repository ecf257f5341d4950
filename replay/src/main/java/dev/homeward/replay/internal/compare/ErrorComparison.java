package dev.homeward.replay.internal.compare;

import dev.homeward.publisher.internal.files.OutputFolder;
import dev.homeward.replay.internal.Words;
import dev.homeward.replay.internal.truth.Accuracy;
import dev.homeward.replay.internal.truth.Errors;
import dev.homeward.replay.internal.truth.Estimate;
import dev.homeward.replay.internal.truth.Score;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The errors of two runs against the same truth. The expected run's are taken anew, so it need not have had that truth. */
final class ErrorComparison {
    private record Pair(String name, Errors before, Errors now) {}

    private final List<Pair> pairs = new ArrayList<>();

    ErrorComparison(ResultFolder expected, Accuracy accuracy) throws IOException {
        pairs.add(new Pair(
                "final error",
                accuracy.score(Estimate.of(expected.file(OutputFolder.POSES))).total(),
                accuracy.corrected().total()));
        Score live = accuracy.live();
        if (live != null && expected.has(OutputFolder.LIVE)) {
            pairs.add(new Pair(
                    "live error",
                    accuracy.score(Estimate.of(expected.file(OutputFolder.LIVE)))
                            .total(),
                    live.total()));
        }
    }

    /** A run must not gain by losing poses. */
    List<Check> checks(double tolerance) {
        return pairs.stream()
                .map(pair -> pair.now().poses() < pair.before().poses()
                        ? Check.single(
                                pair.name(),
                                false,
                                "rests on " + Words.count(pair.now().poses(), "pose") + ", not "
                                        + pair.before().poses())
                        : Check.single(
                                pair.name(),
                                pair.now().rms() <= pair.before().rms() * (1 + tolerance) + Tolerances.ROUNDING,
                                "has grown by more than the " + Words.significant(100 * tolerance, 3)
                                        + " % of --error-tolerance"))
                .toList();
    }

    /** By the name of each error. */
    Map<String, String> describe() {
        Map<String, String> lines = new LinkedHashMap<>();
        for (Pair pair : pairs) {
            double before = pair.before().rms();
            double now = pair.now().rms();
            String trend =
                    Math.abs(now - before) <= Tolerances.ROUNDING ? "the same" : now > before ? "worse" : "better";
            if (!trend.equals("the same") && before > Tolerances.ROUNDING) {
                trend += " by " + Words.significant(100 * Math.abs(now / before - 1), 3) + " %";
            }
            lines.put(
                    pair.name(),
                    Words.metres(now) + ", and was "
                            + (Double.isNaN(before) ? "unknown" : Words.metres(before) + ": " + trend));
        }
        return lines;
    }
}
