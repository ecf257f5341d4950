package dev.homeward.replay.internal.run;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/** Tells the user of trouble as it happens, but of each kind only so often that the result stays on the screen. */
final class Notices {
    private static final int SHOWN_PER_KIND = 5;
    private static final int KEPT_PER_KIND = 20;

    private final Audience audience;
    private final Consumer<String> summary;
    private final Map<String, Integer> counts = new HashMap<>();

    /** {@code summary} is told more of each kind than the screen. */
    Notices(Audience audience, Consumer<String> summary) {
        this.audience = audience;
        this.summary = summary;
    }

    /** For what can come only a few times in a run. */
    void warn(String message) {
        audience.warn(message);
        summary.accept(message);
    }

    /** {@code kind} is a plural, such as "gaps". */
    void warn(String kind, String message) {
        int count = counts.merge(kind, 1, (seen, one) -> Math.min(seen + one, KEPT_PER_KIND + 2));
        String further = "further " + kind + " are not shown";
        if (count <= SHOWN_PER_KIND + 1) {
            audience.warn(count <= SHOWN_PER_KIND ? message : further);
        }
        if (count <= KEPT_PER_KIND + 1) {
            summary.accept(count <= KEPT_PER_KIND ? message : further);
        }
    }
}
