package dev.homeward.replay.internal.compare;

import dev.homeward.replay.internal.Words;
import dev.homeward.replay.internal.run.Outcome;
import java.io.IOException;

/** {@code --max-error}: the final error against the truth may be this many metres at most. */
public record ErrorLimit(double metres) {
    static final String NAME = "error limit";

    /** Fails if there is no error to judge. */
    public Check check(Outcome outcome) throws IOException {
        double error = outcome.requireAccuracy().corrected().total().rms();
        return Check.single(
                NAME,
                error <= metres,
                "the final error of " + Words.significant(error, 4) + " m is above the --max-error of "
                        + Words.significant(metres, 6) + " m");
    }
}
