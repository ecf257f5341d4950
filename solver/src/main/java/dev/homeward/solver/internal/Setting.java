package dev.homeward.solver.internal;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.EstimatorOptions.Method;
import dev.homeward.solver.EstimatorOptions.RotationCost;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * One of the estimator's options. Flags, headers, recordings, summaries and snapshots all go by this list.
 *
 * @param name as on the command line
 * @param type Integer, Double, Boolean or an enum
 */
public record Setting<T>(
        String name,
        Class<T> type,
        Function<EstimatorOptions, T> getter,
        BiFunction<EstimatorOptions, T, EstimatorOptions> setter) {
    private static final int ORIGINAL = 9;

    /** Snapshots hold the values in this order, without names. Older ones end sooner. */
    public static final List<Setting<?>> ALL = List.of(
            new Setting<>("window", Integer.class, EstimatorOptions::window, EstimatorOptions::withWindow),
            new Setting<>("history", Integer.class, EstimatorOptions::history, EstimatorOptions::withHistory),
            new Setting<>("method", Method.class, EstimatorOptions::method, EstimatorOptions::withMethod),
            new Setting<>(
                    "rotation-cost",
                    RotationCost.class,
                    EstimatorOptions::rotationCost,
                    EstimatorOptions::withRotationCost),
            new Setting<>("gamma", Double.class, EstimatorOptions::gamma, EstimatorOptions::withGamma),
            new Setting<>(
                    "min-distance", Double.class, EstimatorOptions::minDistance, EstimatorOptions::withMinDistance),
            new Setting<>(
                    "max-iterations",
                    Integer.class,
                    EstimatorOptions::maxIterations,
                    EstimatorOptions::withMaxIterations),
            new Setting<>("warm-start", Boolean.class, EstimatorOptions::warmStart, EstimatorOptions::withWarmStart),
            new Setting<>("robust", Boolean.class, EstimatorOptions::robust, EstimatorOptions::withRobust),
            new Setting<>("covariance", Boolean.class, EstimatorOptions::covariance, EstimatorOptions::withCovariance),
            new Setting<>("calibrate", Boolean.class, EstimatorOptions::calibrate, EstimatorOptions::withCalibrate));

    /** Whether the first release had it. A later one may be absent from what is stored, and is then at its default. */
    public boolean isOriginal() {
        return ALL.indexOf(this) < ORIGINAL;
    }

    /** Older tools refuse a setting that they do not know, so a later one is named only where it matters. */
    public boolean mattersIn(EstimatorOptions options) {
        return isOriginal() || !valueIn(options).equals(valueIn(EstimatorOptions.defaults()));
    }

    /** As a field of JSON. */
    public String key() {
        return name.replace('-', '_');
    }

    public T valueIn(EstimatorOptions options) {
        return getter.apply(options);
    }

    /** Throws an IllegalArgumentException if the value is out of range. */
    public EstimatorOptions set(EstimatorOptions options, Object value) {
        return setter.apply(options, type.cast(value));
    }

    /** Throws an IllegalArgumentException if the text, in any case, is no value of its type. */
    public Object parse(String text) {
        if (type == Double.class) {
            return Double.valueOf(text);
        }
        if (type == Integer.class) {
            double number = Double.parseDouble(text); // A tool may have rewritten 50 as 50.0.
            if (number == (int) number) {
                return (int) number;
            }
        } else {
            for (Object value : type.isEnum() ? type.getEnumConstants() : new Object[] {true, false}) {
                if (value.toString().equalsIgnoreCase(text)) {
                    return value;
                }
            }
        }
        throw new IllegalArgumentException(name + " cannot be '" + text + "'");
    }
}
