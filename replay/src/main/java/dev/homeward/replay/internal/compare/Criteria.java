package dev.homeward.replay.internal.compare;

import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What a result must meet.
 *
 * @param limit for a run that has a truth
 * @param origin for an option's name, words on what has set it if that is not plain to see, and else nothing
 */
public record Criteria(
        Scope scope, Tolerances tolerances, @Nullable ErrorLimit limit, UnaryOperator<String> origin) {
    public enum Scope {
        ALL,
        FINAL,
        ACCURACY
    }
}
