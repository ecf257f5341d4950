package dev.homeward.ingest.internal.events;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.homeward.solver.InvalidEventException;
import dev.homeward.solver.SteadyError;
import dev.homeward.solver.internal.Checks;
import dev.homeward.solver.internal.SteadyFields;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The fields of a JSON object that are no {@link Field}, in case it proves to be a calibration. On any other event they are the
 * user's own, whatever their names.
 */
final class SteadyValues {
    private static final Map<String, List<SteadyError>> BY_KEY = SteadyFields.ALL.stream()
            .collect(Collectors.toMap(field -> field.get(0).field(), field -> field));

    /** Of more, only the first are checked for slips. */
    private static final int MOST_OTHER_KEYS = 32;

    private final Map<SteadyError, Double> values = new EnumMap<>(SteadyError.class);
    private final List<String> otherKeys = new ArrayList<>();
    private @Nullable InvalidEventException problem;

    void clear() {
        values.clear();
        otherKeys.clear();
        problem = null;
    }

    /** Takes the value that the parser is at, if the key is a steady error's. Returns whether it is. */
    boolean read(String key, JsonParser json) throws IOException {
        List<SteadyError> field = BY_KEY.get(key);
        if (field == null) {
            if (otherKeys.size() < MOST_OTHER_KEYS) {
                otherKeys.add(key);
            }
            return false;
        }
        List<Double> numbers = new ArrayList<>();
        boolean isArray = json.isExpectedStartArrayToken();
        while (isArray ? json.nextToken() != JsonToken.END_ARRAY : numbers.isEmpty()) {
            numbers.add(EventFields.numberOrNaN(json));
            json.skipChildren();
        }
        if (values.containsKey(field.get(0))) {
            problem = Checks.invalid(key, "is given twice");
        } else if (isArray != (field.size() > 1)
                || numbers.size() != field.size()
                || !numbers.stream().allMatch(Double::isFinite)) {
            problem = Checks.invalid(
                    key,
                    "must be "
                            + List.of(
                                            "a finite number",
                                            "an array of two numbers: x and y",
                                            "an array of three numbers: x, y and θ")
                                    .get(field.size() - 1));
        } else {
            IntStream.range(0, field.size()).forEach(i -> values.put(field.get(i), numbers.get(i)));
        }
        return true;
    }

    /** A misspelt one is refused, as it would use up the revision and state nothing. */
    Map<SteadyError, Double> values() {
        if (problem != null) {
            throw problem;
        }
        for (String key : otherKeys) {
            for (List<SteadyError> field : SteadyFields.ALL) {
                if (FieldAdvice.isMeantAs(key, field.get(0).field())) {
                    throw Checks.invalid(
                            key,
                            "is no field of a calibration; send '"
                                    + field.get(0).field() + "'");
                }
            }
        }
        return values;
    }
}
