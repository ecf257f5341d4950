package dev.homeward.monitoring.internal.meters;

import java.util.Locale;

/** How constants are spelt outside the program. */
public final class Labels {
    private Labels() {}

    public static String of(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }
}
