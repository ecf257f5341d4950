package dev.homeward.publisher.internal.kafka;

import dev.homeward.solver.EstimatorOptions;
import java.util.Locale;

/** The estimator's options as the text of a header: {@code name=value} pairs, spelled as on the command line. */
public final class SettingsHeader {
    private SettingsHeader() {}

    public static String format(EstimatorOptions options) {
        return options.toString().toLowerCase(Locale.ROOT);
    }

    /** Throws an IllegalArgumentException for a setting that this version does not know. */
    public static EstimatorOptions parse(String text) {
        EstimatorOptions options = EstimatorOptions.defaults();
        for (String pair : text.split(" ", -1)) {
            int equals = pair.indexOf('=');
            options = with(options, pair.substring(0, Math.max(equals, 0)), pair.substring(equals + 1));
        }
        return options;
    }

    private static EstimatorOptions with(EstimatorOptions options, String name, String value) {
        String constant = value.toUpperCase(Locale.ROOT);
        return switch (name) {
            case "window" -> options.withWindow(Integer.parseInt(value));
            case "history" -> options.withHistory(Integer.parseInt(value));
            case "method" -> options.withMethod(EstimatorOptions.Method.valueOf(constant));
            case "rotation-cost" -> options.withRotationCost(EstimatorOptions.RotationCost.valueOf(constant));
            case "gamma" -> options.withGamma(Double.parseDouble(value));
            case "min-distance" -> options.withMinDistance(Double.parseDouble(value));
            case "max-iterations" -> options.withMaxIterations(Integer.parseInt(value));
            case "warm-start" -> options.withWarmStart(Boolean.parseBoolean(value));
            case "robust" -> options.withRobust(Boolean.parseBoolean(value));
            default -> throw new IllegalArgumentException("unknown setting '" + name + "'");
        };
    }
}
