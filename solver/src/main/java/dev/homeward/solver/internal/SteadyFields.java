package dev.homeward.solver.internal;

import dev.homeward.solver.SteadyError;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** How the {@link SteadyError}s make up the fields of a {@code calibration} event. */
public final class SteadyFields {
    /** Each is one number, or the members of an array. */
    public static final List<List<SteadyError>> ALL = Arrays.stream(SteadyError.values())
            .map(SteadyFields::siblings)
            .distinct()
            .toList();

    private SteadyFields() {}

    /** Those of one field, this one among them. */
    public static List<SteadyError> siblings(SteadyError error) {
        return Arrays.stream(SteadyError.values())
                .filter(other -> other.field().equals(error.field()))
                .toList();
    }

    /** An unmodifiable copy. */
    public static Map<SteadyError, Double> inOrder(Map<SteadyError, Double> values) {
        Map<SteadyError, Double> copy = new EnumMap<>(SteadyError.class);
        copy.putAll(values);
        return Collections.unmodifiableMap(copy);
    }

    /** A checked copy, in which an array that is given in part is nominal for the rest. */
    public static Map<SteadyError, Double> checked(Map<SteadyError, Double> values) {
        Map<SteadyError, Double> whole = new EnumMap<>(SteadyError.class);
        inOrder(values).forEach((error, value) -> {
            check(error, value);
            siblings(error)
                    .forEach(sibling -> whole.put(sibling, values.getOrDefault(sibling, sibling.nominal()) + 0.0));
        });
        return inOrder(whole);
    }

    private static void check(SteadyError error, double value) {
        Checks.finite(error.field(), value);
        if (error.nominal() == 1 && !(value >= 1 / Limits.STEADY_ERROR && value <= Limits.STEADY_ERROR)) {
            throw Checks.invalid(
                    error.field(), "is a factor from 0.01 to 100, and 1 for readings that are right, but is " + value);
        }
        if (Math.abs(value) > Limits.STEADY_ERROR) {
            throw Checks.invalid(
                    error.field(),
                    "is " + value + ", beyond the limit of 100; its units are metres, radians and seconds");
        }
    }
}
