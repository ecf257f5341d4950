package dev.homeward.ingest.internal.events;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.homeward.solver.Covariance;
import dev.homeward.solver.SteadyError;
import dev.homeward.solver.internal.Checks;
import dev.homeward.solver.internal.GeoOrigin;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The values of one JSON object, reused from record to record.
 *
 * <p>A bad value is an error only once it is asked for: {@code "id":"a3f"} on odometry is just an unknown field.
 */
@SuppressWarnings("EnumOrdinal") // Flat arrays spare each value a box; the numbers never leave this class.
final class EventFields {
    private static final int COUNT = Field.values().length;

    /** Senders label all their events with these, whether or not the type reads them. */
    private static final Set<Field> HARMLESS = EnumSet.of(Field.TYPE, Field.MAP, Field.ROBOT, Field.ID, Field.TIME);

    private static final int LONGEST_SLIP = 32;
    private static final int MOST_JUDGED_KEYS = 1000;

    /** Users' own fields come with every event, so each key is judged once. */
    private final Map<String, Boolean> judgedKeys = new HashMap<>();

    private final Set<Field> seen = EnumSet.noneOf(Field.class);
    private final Set<Field> present = EnumSet.noneOf(Field.class);
    private final EnumSet<Field> settled = EnumSet.noneOf(Field.class);
    private final EnumSet<Field> lacking = EnumSet.noneOf(Field.class);
    private final List<String> suspectKeys = new ArrayList<>();
    private final Map<Field, String> problems = new EnumMap<>(Field.class);
    private final String[] texts = new String[COUNT];
    private final long[] integers = new long[COUNT];
    private final double[] numbers = new double[COUNT];

    /** Of sigma or cov, as no event may have both. The array's length is that field's integer. */
    private final double[] noise = new double[6];

    private final SteadyValues steady = new SteadyValues();
    private @Nullable GeoOrigin datum;

    void clear() {
        datum = null;
        seen.clear();
        steady.clear();
        present.clear();
        settled.clear();
        settled.addAll(HARMLESS);
        lacking.clear();
        suspectKeys.clear();
        problems.clear();
    }

    /** Reads the object that the parser has just opened, up to its closing brace. */
    void read(JsonParser json) throws IOException {
        for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
            JsonToken token = json.nextToken();
            Field field = Field.withKey(key);
            if (field != null && !seen.add(field)) {
                present.add(field);
                problems.put(field, "is given twice");
            } else if (field != null && token != JsonToken.VALUE_NULL) {
                present.add(field);
                readValue(field, json);
            } else if (token == JsonToken.START_ARRAY && key.equals("datum")) {
                readDatum(json);
            } else if (token != JsonToken.VALUE_NULL && !steady.read(key, json) && mayBeSlip(key)) {
                suspectKeys.add(key);
            }
            json.skipChildren();
        }
    }

    private boolean mayBeSlip(String key) {
        if (key.length() > LONGEST_SLIP) {
            return false;
        }
        if (judgedKeys.size() == MOST_JUDGED_KEYS) {
            judgedKeys.clear();
        }
        return judgedKeys.computeIfAbsent(key, FieldAdvice::resemblesAField);
    }

    boolean has(Field field) {
        return present.contains(field);
    }

    /** The same, for a field that the event may have. If it is absent, an ignored one may be a slip for it. */
    boolean offers(Field field) {
        if (!has(field)) {
            lacking.add(field);
        }
        return has(field);
    }

    /** Either field serves, so an event lacks both or neither. */
    boolean offersNoise() {
        return has(Field.COV) || offers(Field.SIGMA) || offers(Field.COV);
    }

    /** A sender with fixed records sends null for a reading that it has not got, and the sigma as always. */
    void allowBesideNull(Field value, Field sigma) {
        if (seen.contains(value)) {
            settled.add(sigma);
        }
    }

    /** What was not asked for, once the event has been made. */
    IgnoredFields ignored() {
        if (suspectKeys.isEmpty() && settled.containsAll(present)) {
            return IgnoredFields.NONE;
        }
        List<String> keys = new ArrayList<>(suspectKeys);
        for (Field field : present) {
            // "from":"gps" is no pose id gone astray.
            boolean isUsersOwn = field.shape == Field.Shape.INTEGER && problems.containsKey(field);
            if (!settled.contains(field) && !isUsersOwn) {
                keys.add(field.key);
            }
        }
        return new IgnoredFields(text(Field.TYPE), keys, lacking.clone(), settled.clone());
    }

    @Nullable
    String textIfValid(Field field) {
        return has(field) && !problems.containsKey(field) ? texts[field.ordinal()] : null;
    }

    @Nullable
    GeoOrigin datum() {
        return datum;
    }

    /** A published calibration can be sent back as it is, with its sigmas. */
    Map<SteadyError, Double> steadyErrors() {
        settled.add(Field.SIGMA);
        return steady.values();
    }

    String text(Field field) {
        return texts[require(field)];
    }

    long integer(Field field) {
        return integers[require(field)];
    }

    boolean flag(Field field) {
        return offers(field) && integer(field) != 0;
    }

    double number(Field field) {
        return numbers[require(field)];
    }

    OptionalDouble optionalNumber(Field field) {
        return offers(field) ? OptionalDouble.of(number(field)) : OptionalDouble.empty();
    }

    Covariance covariance(Axes axes) {
        if (has(Field.SIGMA) == has(Field.COV)) {
            throw Checks.invalid(
                    "sigma", has(Field.COV) ? "and 'cov' are both given; keep one" : "or 'cov' is missing");
        }
        settled.add(Field.SIGMA);
        settled.add(Field.COV);
        return has(Field.SIGMA)
                ? axes.ofSigmas(array(Field.SIGMA, axes.count, axes.sigmaContent))
                : axes.ofTriangle(array(Field.COV, axes.count * (axes.count + 1) / 2, axes.covContent));
    }

    private double[] array(Field field, int length, String content) {
        long found = integer(field);
        if (found != length) {
            throw Checks.invalid(field.key, "must hold " + content + ", but holds " + found);
        }
        return noise;
    }

    private int require(Field field) {
        if (!has(field)) {
            throw Checks.invalid(field.key, seen.contains(field) ? "must not be null" : "is missing");
        }
        String problem = problems.get(field);
        if (problem != null) {
            throw Checks.invalid(field.key, problem);
        }
        settled.add(field);
        return field.ordinal();
    }

    private void readValue(Field field, JsonParser json) throws IOException {
        switch (field.shape) {
            case TEXT -> readText(field, json);
            case NAME -> readName(field, json);
            case INTEGER -> readInteger(field, json);
            case FLAG -> readFlag(field, json);
            case NUMBER -> numbers[field.ordinal()] = readNumber(field, json);
            case ARRAY -> readArray(field, json);
        }
    }

    private void readText(Field field, JsonParser json) throws IOException {
        if (json.hasToken(JsonToken.VALUE_STRING)) {
            texts[field.ordinal()] = json.getText();
        } else {
            mismatch(field, "text in quotes", json);
        }
    }

    private void readName(Field field, JsonParser json) throws IOException {
        try {
            texts[field.ordinal()] = json.hasToken(JsonToken.VALUE_STRING) || json.hasToken(JsonToken.VALUE_NUMBER_INT)
                    ? json.getText()
                    : Long.toString(Tokens.integer(json.getText()));
        } catch (NumberFormatException e) {
            mismatch(field, "text in quotes or a whole number", json);
        }
    }

    private void readInteger(Field field, JsonParser json) throws IOException {
        boolean surelyFits = json.hasToken(JsonToken.VALUE_NUMBER_INT) && json.getTextLength() <= 18;
        try {
            integers[field.ordinal()] = surelyFits
                    ? json.getLongValue()
                    : Tokens.integer(json.getText().strip());
        } catch (NumberFormatException e) {
            mismatch(field, Tokens.ID_RULE, json);
        }
    }

    private void readFlag(Field field, JsonParser json) throws IOException {
        switch (json.getText()) {
            case "true", "True", "TRUE", "1" -> integers[field.ordinal()] = 1;
            case "false", "False", "FALSE", "0" -> integers[field.ordinal()] = 0;
            default -> mismatch(field, "true or false", json);
        }
    }

    /** Adding 0.0 turns −0.0 into 0.0, so that the two spellings make equal events. */
    private double readNumber(Field field, JsonParser json) throws IOException {
        try {
            return json.currentToken().isNumeric()
                    ? json.getDoubleValue() + 0.0
                    : Tokens.decimal(json.getText().strip()) + 0.0;
        } catch (NumberFormatException e) {
            mismatch(field, "a finite number", json);
            return Double.NaN;
        }
    }

    private void readArray(Field field, JsonParser json) throws IOException {
        if (!json.isExpectedStartArrayToken()) {
            mismatch(field, "an array of numbers", json);
            return;
        }
        int count = 0;
        for (; json.nextToken() != JsonToken.END_ARRAY; count++) {
            if (count < noise.length) {
                noise[count] = readNumber(field, json);
            }
            json.skipChildren();
        }
        integers[field.ordinal()] = count;
    }

    /** It is no {@link Field}: earlier releases ignored it, so one that is no place must not become an error. */
    private void readDatum(JsonParser json) throws IOException {
        double[] degrees = {Double.NaN, Double.NaN};
        int count = 0;
        for (; json.nextToken() != JsonToken.END_ARRAY; count++) {
            if (count < degrees.length) {
                degrees[count] = numberOrNaN(json);
            }
            json.skipChildren();
        }
        datum = count == degrees.length && GeoOrigin.isPlace(degrees[0], degrees[1])
                ? new GeoOrigin(degrees[0], degrees[1])
                : null;
    }

    static double numberOrNaN(JsonParser json) throws IOException {
        try {
            return Tokens.decimal(json.getText().strip()) + 0.0;
        } catch (NumberFormatException e) {
            return Double.NaN;
        }
    }

    private void mismatch(Field field, String expected, JsonParser json) throws IOException {
        String found = switch (json.currentToken()) {
            case START_ARRAY -> "an array";
            case START_OBJECT -> "an object";
            default -> Tokens.quote(json.getText());
        };
        problems.put(field, "must be " + expected + ", but is " + found);
    }
}
