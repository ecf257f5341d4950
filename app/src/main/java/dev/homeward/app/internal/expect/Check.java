package dev.homeward.app.internal.expect;

import dev.homeward.app.internal.cli.Words;
import java.util.function.Supplier;

/** One aspect of a comparison. It counts the differences, and keeps the first or, if they have sizes, the worst. */
final class Check {
    private final String name;
    private final long allowed;
    private long differences;
    private double worstSize;
    private String example = "";

    Check(String name, long allowed) {
        this.name = name;
        this.allowed = allowed;
    }

    void differs(Supplier<String> description) {
        if (differences++ == 0) {
            example = "first: " + description.get();
        }
    }

    void differs(double size, Supplier<String> description) {
        if (differences++ == 0 || size > worstSize) {
            worstSize = size;
            example = "worst: " + description.get();
        }
    }

    String name() {
        return name;
    }

    long differences() {
        return differences;
    }

    boolean passed() {
        return differences <= allowed;
    }

    String verdict() {
        if (differences == 0) {
            return "as expected";
        }
        return Words.count(differences, "difference") + (passed() ? ", within the tolerance; " : "; ") + example;
    }
}
