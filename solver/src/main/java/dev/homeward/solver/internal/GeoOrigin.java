package dev.homeward.solver.internal;

import java.math.BigDecimal;

/** A datum: the place on Earth, in degrees of WGS 84, from which a prior's x runs east and its y north. */
public record GeoOrigin(double latitude, double longitude) {
    public static boolean isPlace(double latitude, double longitude) {
        return Math.abs(latitude) <= 90 && longitude >= -180 && longitude <= 360;
    }

    /** As {@code --datum} takes it. */
    @Override
    public String toString() {
        return BigDecimal.valueOf(latitude).toPlainString() + ","
                + BigDecimal.valueOf(longitude).toPlainString();
    }
}
