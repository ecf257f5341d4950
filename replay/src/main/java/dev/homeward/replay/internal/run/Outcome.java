package dev.homeward.replay.internal.run;

import dev.homeward.publisher.internal.files.Summary;
import dev.homeward.replay.internal.Words;
import dev.homeward.replay.internal.truth.Accuracy;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How a run went.
 *
 * @param accuracy null without a truth
 * @param lacksInput whether a recording or a conversion has lost something
 * @param cut what to tell the user if a recording stops short of its end
 * @param untiedRobots at the ends of their maps
 */
public record Outcome(
        Summary summary,
        @Nullable Accuracy accuracy,
        boolean lacksInput,
        @Nullable String cut,
        long untiedRobots) {
    public boolean isFlawed() {
        return lacksInput
                || cut != null
                || summary.get(Summary.Count.REJECTED) + summary.get(Summary.Count.DIVERGED) > 0;
    }

    /** What {@code --strict} objects to. An untied robot has no finding, yet its place rests on a guess. */
    public Optional<String> doubt() {
        long open = summary.findings(false);
        if (open > 0) {
            return Optional.of(Words.count(open, "finding") + " not mended");
        }
        return untiedRobots > 0 ? Optional.of(Words.count(untiedRobots, "robot") + " not tied") : Optional.empty();
    }

    /** For what must not pass for want of anything to measure. */
    public Accuracy requireAccuracy() throws IOException {
        if (accuracy == null || accuracy.corrected().total().poses() == 0) {
            throw new IOException("the error cannot be judged: "
                    + (accuracy == null
                            ? "there is no truth"
                            : accuracy.shortfall().orElse("the truth has no pose of this run")));
        }
        return accuracy;
    }
}
