package dev.homeward.replay.internal.run;

import dev.homeward.publisher.internal.files.Summary;
import dev.homeward.replay.internal.truth.Accuracy;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * How a run went.
 *
 * @param accuracy null without a truth
 * @param lacksInput whether a recording or a conversion has lost something
 * @param cut what to tell the user if a recording stops short of its end
 */
public record Outcome(
        Summary summary,
        @Nullable Accuracy accuracy,
        boolean lacksInput,
        @Nullable String cut) {
    public boolean isFlawed() {
        return lacksInput
                || cut != null
                || summary.get(Summary.Count.REJECTED) + summary.get(Summary.Count.DIVERGED) > 0;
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
