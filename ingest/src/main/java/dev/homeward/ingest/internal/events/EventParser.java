package dev.homeward.ingest.internal.events;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.homeward.solver.Event;
import dev.homeward.solver.InvalidEventException;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.Reading;
import dev.homeward.solver.internal.Checks;
import dev.homeward.solver.internal.MapEvent;
import dev.homeward.solver.internal.Refusal;
import dev.homeward.solver.internal.RejectReason;
import dev.homeward.solver.internal.Source;
import java.io.IOException;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** Turns the bytes of one record into an event, or into the reason why they are none. One thread owns it. */
public final class EventParser {
    public static final int MAX_BYTES = 64 * 1024;
    private static final int MAX_DEPTH = 16;
    private static final int LONGEST_DETAIL = 160;

    /** Nesting is the only constraint that a record within MAX_BYTES can break. NaN is read so as to name its field. */
    static final JsonFactory JSON = JsonFactory.builder()
            .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_YAML_COMMENTS)
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(MAX_DEPTH)
                    .maxNumberLength(MAX_BYTES)
                    .maxNameLength(MAX_BYTES)
                    .build())
            .build();

    private final EventFields fields = new EventFields();

    /** Never throws, whatever the bytes. */
    public Input.Parsed parse(Source source) {
        Input.Refused unreadable = read(source);
        return unreadable != null ? unreadable : interpret(source);
    }

    /** The first half of {@link #parse}. Returns null if the bytes are one JSON object. */
    Input.@Nullable Refused read(Source source) {
        fields.clear();
        if (source.bytes().length > MAX_BYTES) {
            return refuse(source, RejectReason.TOO_LARGE, "the event is larger than the limit of 64 KiB");
        }
        try (JsonParser json = JSON.createParser(source.bytes())) {
            JsonToken first = json.nextToken();
            if (first != JsonToken.START_OBJECT) {
                json.skipChildren();
                String problem = first == null ? "the record is empty" : "the record is not a JSON object";
                return refuse(source, RejectReason.MALFORMED, problem + "; an event is one object, {\"type\":...}");
            }
            fields.read(json);
            return endsHere(json)
                    ? null
                    : refuse(source, RejectReason.MALFORMED, "text follows the event; put one on each line or record");
        } catch (StreamConstraintsException e) {
            return refuse(source, RejectReason.TOO_LARGE, "the event is nested deeper than the limit of 16 levels");
        } catch (IOException e) {
            return refuse(source, RejectReason.MALFORMED, describe(e));
        }
    }

    /** The type of the object that was last read, even if that failed later on. */
    @Nullable
    String type() {
        return fields.textIfValid(Field.TYPE);
    }

    /** The second half of {@link #parse}. */
    Input.Parsed interpret(Source source) {
        try {
            Event event = event();
            return new Input.Accepted(new MapEvent(map(), event), source);
        } catch (InvalidEventException e) {
            return refuse(source, RejectReason.INVALID, String.valueOf(e.getMessage()));
        }
    }

    private Event event() {
        String type = fields.text(Field.TYPE);
        return switch (type) {
            case "pose" ->
                new Event.Pose(poseId(Field.ID), pose(Field.X, Field.Y, Field.THETA), fields.flag(Field.FIXED), time());
            case "odometry" -> odometry();
            case "closure" ->
                new Event.Closure(poseId(Field.FROM), target(), motion(), fields.covariance(), repeat(), time());
            case "homing" ->
                new Event.Homing(
                        poseId(Field.FROM),
                        target(),
                        reading(Field.BEARING, Field.BEARING_SIGMA),
                        reading(Field.COMPASS, Field.COMPASS_SIGMA),
                        reading(Field.DISTANCE, Field.DISTANCE_SIGMA),
                        time());
            case "flush" -> new Event.Flush();
            case "end" -> new Event.End();
            default ->
                throw Checks.invalid(
                        "type", "must be pose, odometry, homing, closure, flush or end, but is " + Tokens.quote(type));
        };
    }

    private Event odometry() {
        PoseId from = poseId(Field.FROM);
        PoseId to = target();
        if (!to.robot().equals(from.robot())) {
            throw Checks.invalid("to_robot", "is for homing and closure; odometry stays within one robot");
        }
        return new Event.Odometry(
                from.robot(),
                from.id(),
                to.id(),
                motion(),
                fields.covariance(),
                fields.optionalNumber(Field.DISTANCE_SIGMA),
                time());
    }

    private String map() {
        return fields.text(mapField());
    }

    private Field mapField() {
        return fields.has(Field.MAP) || !fields.has(Field.ROBOT) ? Field.MAP : Field.ROBOT;
    }

    private PoseId poseId(Field id) {
        return new PoseId(fields.text(Field.ROBOT), fields.integer(id));
    }

    private PoseId target() {
        Field robot = fields.has(Field.TO_ROBOT) ? Field.TO_ROBOT : Field.ROBOT;
        return new PoseId(fields.text(robot), fields.integer(Field.TO));
    }

    private Pose2 motion() {
        return pose(Field.DX, Field.DY, Field.DTHETA);
    }

    private Pose2 pose(Field x, Field y, Field theta) {
        return new Pose2(fields.number(x), fields.number(y), fields.number(theta));
    }

    private @Nullable Reading reading(Field value, Field sigma) {
        return fields.has(value) ? new Reading(fields.number(value), fields.number(sigma)) : null;
    }

    private OptionalDouble time() {
        return fields.optionalNumber(Field.TIME);
    }

    private int repeat() {
        long repeat = fields.has(Field.REPEAT) ? fields.integer(Field.REPEAT) : 0;
        if (repeat < 0 || repeat > Integer.MAX_VALUE) {
            throw Checks.invalid("repeat", "must be from 0 to " + Integer.MAX_VALUE + ", but is " + repeat);
        }
        return (int) repeat;
    }

    private Input.Refused refuse(Source source, RejectReason reason, String message) {
        return new Input.Refused(new Refusal(source, reason, message), mapIfValid());
    }

    private @Nullable String mapIfValid() {
        String map = fields.textIfValid(mapField());
        try {
            return map == null ? null : new MapEvent(map, new Event.Flush()).map();
        } catch (InvalidEventException e) {
            return null;
        }
    }

    private static boolean endsHere(JsonParser json) {
        try {
            return json.nextToken() == null;
        } catch (IOException e) {
            return false;
        }
    }

    private static String describe(IOException failure) {
        if (!(failure instanceof JsonProcessingException syntax)) {
            return "not JSON: the bytes are not text";
        }
        String detail = syntax.getOriginalMessage();
        if (failure instanceof JsonEOFException || detail.startsWith("Unexpected end-of-input")) {
            return "not JSON: the event is cut short";
        }
        if (detail.startsWith("Invalid UTF-8")) {
            return "not JSON: the bytes are not UTF-8; if this is text in a legacy code page, save it as UTF-8";
        }
        // What follows these is about the parser's settings and locations, not about the user's text.
        String cause =
                detail.split(": enable `| \\(consider enabling|: was expecting \\(JSON| \\(for \\w+ starting at", 2)[0];
        return "not JSON: " + Tokens.printable(cause, LONGEST_DETAIL);
    }
}
