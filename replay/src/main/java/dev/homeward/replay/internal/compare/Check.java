package dev.homeward.replay.internal.compare;

import dev.homeward.replay.internal.Words;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One aspect of a comparison. It counts the differences, and keeps the first or, of those that have sizes, the worst. */
public final class Check {
    private record Example(double size, String text) {}

    private final String name;
    private final long allowed;
    private long differences;
    private @Nullable String sole;

    /** By their labels, which sort in the order in which they are shown. */
    private final Map<String, Example> examples = new TreeMap<>();

    Check(String name, long allowed) {
        this.name = name;
        this.allowed = allowed;
    }

    /** Of one thing, which is all that its verdict tells. */
    static Check single(String name, boolean holds, String otherwise) {
        Check check = new Check(name, 0);
        if (!holds) {
            check.differences = 1;
            check.sole = otherwise;
        }
        return check;
    }

    void differs(Supplier<String> description) {
        differences++;
        keep("first", 0, description);
    }

    void differs(double size, Supplier<String> description) {
        differences++;
        keep("worst", size, description);
    }

    /** Metres and radians do not compare, so each has its worst. */
    void differs(double metres, double radians, Supplier<String> description) {
        differs(metres, description);
        if (radians > 0) {
            keep("worst angle", radians, description);
        }
    }

    private void keep(String label, double size, Supplier<String> description) {
        Example kept = examples.get(label);
        if (kept == null || size > kept.size()) {
            examples.put(label, new Example(size, description.get()));
        }
    }

    public String name() {
        return name;
    }

    long differences() {
        return differences;
    }

    public boolean passed() {
        return differences <= allowed;
    }

    public String verdict() {
        if (differences == 0 || sole != null) {
            return Objects.requireNonNullElse(sole, "as expected");
        }
        StringBuilder text =
                new StringBuilder(Words.count(differences, "difference") + (passed() ? ", within the tolerance" : ""));
        Set<String> shown = new HashSet<>();
        examples.forEach((label, example) -> {
            if (shown.add(example.text())) {
                text.append("; ").append(label + ": ").append(example.text());
            }
        });
        return text.toString();
    }
}
