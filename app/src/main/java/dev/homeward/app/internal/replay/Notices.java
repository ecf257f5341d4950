package dev.homeward.app.internal.replay;

import dev.homeward.app.internal.cli.Progress;
import java.io.PrintWriter;
import java.util.HashMap;
import java.util.Map;

/** Tells the user of trouble as it happens, but of each kind only so often that the result stays on the screen. */
final class Notices {
    private static final int SHOWN_PER_KIND = 5;

    private final PrintWriter err;
    private final Progress progress;
    private final Map<String, Integer> counts = new HashMap<>();

    Notices(PrintWriter err, Progress progress) {
        this.err = err;
        this.progress = progress;
    }

    void warn(String message) {
        progress.clear();
        err.println("warning: " + message);
    }

    /** {@code kind} is a plural, such as "gaps". */
    void warn(String kind, String message) {
        int count = counts.merge(kind, 1, (seen, one) -> Math.min(seen + one, SHOWN_PER_KIND + 2));
        if (count <= SHOWN_PER_KIND) {
            warn(message);
        } else if (count == SHOWN_PER_KIND + 1) {
            warn("further " + kind + " are not shown");
        }
    }
}
