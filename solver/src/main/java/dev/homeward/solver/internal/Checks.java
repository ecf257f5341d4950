package dev.homeward.solver.internal;

import dev.homeward.solver.InvalidEventException;

/** Checks of single event fields. Each throws an {@link InvalidEventException} that names the field. */
public final class Checks {
    private Checks() {}

    /** A robot or map name. */
    public static void name(String field, String name) {
        if (name.isEmpty()) {
            throw invalid(field, "must not be empty");
        }
        if (name.codePointCount(0, name.length()) > Limits.NAME_CHARACTERS) {
            throw invalid(field, "is longer than the limit of " + Limits.NAME_CHARACTERS + " characters");
        }
        for (int i = 0; i < name.length(); ) {
            int character = name.codePointAt(i);
            if (Character.isISOControl(character)) {
                throw invalid(field, "must not contain control characters");
            }
            if (character >= Character.MIN_SURROGATE && character <= Character.MAX_SURROGATE) {
                throw invalid(field, "is not valid Unicode: it holds half of a surrogate pair");
            }
            i += Character.charCount(character);
        }
    }

    public static void id(String field, long id) {
        if (id < 0) {
            throw invalid(field, "must not be negative, but is " + id);
        }
    }

    public static void finite(String field, double value) {
        if (!Double.isFinite(value)) {
            throw invalid(field, "must be a finite number, but is " + value);
        }
    }

    public static void coordinate(String field, double metres) {
        finite(field, metres);
        if (Math.abs(metres) > Limits.COORDINATE_METRES) {
            throw invalid(field, "is " + metres + ", beyond the coordinate limit of 1e8 m");
        }
    }

    public static void sigma(String field, double sigma) {
        finite(field, sigma);
        if (sigma <= 0) {
            throw invalid(field, "must be positive, but is " + sigma);
        }
        if (sigma < Limits.SMALLEST_SIGMA) {
            throw invalid(field, "is " + sigma + ", below the limit of 1e-12 for a standard deviation");
        }
    }

    public static InvalidEventException invalid(String field, String problem) {
        return new InvalidEventException("'" + field + "' " + problem);
    }
}
