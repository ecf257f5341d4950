package dev.homeward.publisher.internal.json;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.EstimatorOptions.Method;
import dev.homeward.solver.EstimatorOptions.RotationCost;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * One of the estimator's options, as headers and recordings store it.
 *
 * @param name as on the command line
 * @param parser takes the value in upper case
 */
public record Setting<T>(
        String name,
        Function<EstimatorOptions, T> getter,
        Function<String, T> parser,
        BiFunction<EstimatorOptions, T, EstimatorOptions> setter) {

    public static final List<Setting<?>> ALL = List.of(
            new Setting<>("window", EstimatorOptions::window, Integer::valueOf, EstimatorOptions::withWindow),
            new Setting<>("history", EstimatorOptions::history, Integer::valueOf, EstimatorOptions::withHistory),
            new Setting<>("method", EstimatorOptions::method, Method::valueOf, EstimatorOptions::withMethod),
            new Setting<>(
                    "rotation-cost",
                    EstimatorOptions::rotationCost,
                    RotationCost::valueOf,
                    EstimatorOptions::withRotationCost),
            new Setting<>("gamma", EstimatorOptions::gamma, Double::valueOf, EstimatorOptions::withGamma),
            new Setting<>(
                    "min-distance", EstimatorOptions::minDistance, Double::valueOf, EstimatorOptions::withMinDistance),
            new Setting<>(
                    "max-iterations",
                    EstimatorOptions::maxIterations,
                    Integer::valueOf,
                    EstimatorOptions::withMaxIterations),
            new Setting<>("warm-start", EstimatorOptions::warmStart, Boolean::valueOf, EstimatorOptions::withWarmStart),
            new Setting<>("robust", EstimatorOptions::robust, Boolean::valueOf, EstimatorOptions::withRobust),
            new Setting<>(
                    "covariance", EstimatorOptions::covariance, Boolean::valueOf, EstimatorOptions::withCovariance));

    /** The value in lower case, with the same digits on every JDK. */
    public String format(EstimatorOptions options) {
        T value = getter.apply(options);
        return (value instanceof Double number ? Json.number(number) : value.toString()).toLowerCase(Locale.ROOT);
    }

    public EstimatorOptions parseInto(EstimatorOptions options, String text) {
        return setter.apply(options, parser.apply(text.toUpperCase(Locale.ROOT)));
    }

    public void writeField(JsonGenerator json, EstimatorOptions options) throws IOException {
        json.writeFieldName(name.replace('-', '_'));
        if (getter.apply(options) instanceof Enum<?>) {
            json.writeString(format(options));
        } else {
            json.writeRawValue(format(options));
        }
    }
}
