package dev.homeward.ingest.internal.events;

import com.fasterxml.jackson.core.JsonParser;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.internal.Envelope;
import dev.homeward.solver.internal.Pace;
import dev.homeward.solver.internal.RejectReason;
import dev.homeward.solver.internal.Setting;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads the lines of a recording: events, and the marks between them. The format is described in docs/files.md.
 *
 * <p>A damaged mark ends the reading, as no faithful replay can follow it.
 */
public final class RecordingParser {
    /** A line that holds a rejected record of 1 MiB, escaped. */
    public static final int MAX_LINE_BYTES = 8 << 20;

    private static final int NEWEST_VERSION = 3;
    private static final Set<String> MARKS =
            Set.of("recording", "recording_end", "settings", "checkpoint", "pace", "batch", "rejected", "inexact");

    private static final Pattern CHECKPOINT_START = Pattern.compile("\\s*\\{\\s*\"type\"\\s*:\\s*\"checkpoint\"");

    private final EventParser events = new EventParser();
    private @Nullable CheckpointParts checkpoint;
    private String release = "";
    private boolean owesEnd;
    private long lastLine;

    /** Whether this is the first line of a recording. */
    public boolean isHeader(Envelope line) {
        return events.read(line) == null && "recording".equals(events.type());
    }

    /** The version of Homeward that the last header names. Empty if it names none. */
    public String release() {
        return release;
    }

    /** Returns null for the first and the last line, and for all parts of a checkpoint but the last. */
    public @Nullable Input parse(Envelope line) throws IOException {
        Input input = interpret(line);
        lastLine = line.position();
        return input;
    }

    /** At the end of the file, or of one of several recordings in it. Returns a mark, once, if the last line was missing. */
    public @Nullable Input end() throws IOException {
        requireNoOpenCheckpoint();
        Input cut = owesEnd ? new Input.Mark.Cut(lastLine) : null;
        owesEnd = false;
        return cut;
    }

    private @Nullable Input interpret(Envelope line) throws IOException {
        Input.Refused unreadable = events.read(line);
        if (unreadable == null && !isMark(events.type())) {
            requireNoOpenCheckpoint();
            return events.interpret(line);
        }
        Map<String, String> values = scalars(line);
        if (!"checkpoint".equals(values.get("type"))) {
            requireNoOpenCheckpoint();
        }
        if (unreadable != null && !isMark(values.get("type"))) {
            if (isTornCheckpoint(line)) {
                throw new IOException(
                        "line " + line.position() + " of the recording is damaged: its checkpoint is cut short");
            }
            return unreadable;
        }
        try {
            return mark(line, values);
        } catch (IllegalArgumentException e) {
            throw new IOException("line " + line.position() + " of the recording is damaged: " + e.getMessage(), e);
        }
    }

    private void requireNoOpenCheckpoint() throws IOException {
        if (checkpoint != null) {
            throw new IOException("the recording is damaged: " + checkpoint.whatIsMissing());
        }
    }

    /** Refusing such a line like a torn event would replay the map from nothing. */
    private static boolean isTornCheckpoint(Envelope line) {
        int length = Math.min(line.bytes().length, 64);
        return CHECKPOINT_START
                .matcher(new String(line.bytes(), 0, length, StandardCharsets.ISO_8859_1))
                .lookingAt();
    }

    private static boolean isMark(@Nullable String type) {
        return type != null && MARKS.contains(type);
    }

    private @Nullable Input mark(Envelope line, Map<String, String> values) throws IOException {
        return switch (get(values, "type")) {
            case "settings" -> new Input.Mark.Settings(values.get("map"), options(values));
            case "pace" -> new Input.Mark.Paced(get(values, "map"), pace(values));
            case "batch" -> new Input.Mark.BatchEnd(get(values, "map"), integer(values, "seq"));
            case "checkpoint" -> checkpointPart(values);
            case "inexact" -> new Input.Mark.Inexact(values.get("map"), get(values, "reason"));
            case "rejected" -> rejected(line, values);
            case "recording" -> header(values);
            default -> {
                owesEnd = false;
                yield null;
            }
        };
    }

    private @Nullable Input checkpointPart(Map<String, String> values) {
        String map = get(values, "map");
        if (checkpoint == null) {
            checkpoint = new CheckpointParts(map, integer(values, "seq"), count(values, "parts"));
        }
        Input whole =
                checkpoint.add(map, count(values, "part"), Base64.getDecoder().decode(get(values, "base64")));
        if (whole != null) {
            checkpoint = null;
        }
        return whole;
    }

    private @Nullable Input header(Map<String, String> values) throws IOException {
        long version = integer(values, "version");
        if (version > NEWEST_VERSION) {
            throw new IOException("the recording has format version " + version + ", and this Homeward reads up to "
                    + NEWEST_VERSION + "; use a newer Homeward");
        }
        Input cut = end();
        owesEnd = version >= 3;
        release = Tokens.printable(values.getOrDefault("homeward", version < 3 ? "0." + version + ".0" : ""), 40);
        return cut;
    }

    private static Pace pace(Map<String, String> values) {
        long budget = integer(values, "budget");
        OptionalInt tail = values.containsKey("adopt") ? OptionalInt.of(count(values, "adopt")) : OptionalInt.empty();
        if (budget < 0 || tail.orElse(0) < 0) {
            throw impossible(values, budget < 0 ? "budget" : "adopt");
        }
        return new Pace(budget, tail);
    }

    private static EstimatorOptions options(Map<String, String> values) {
        EstimatorOptions options = EstimatorOptions.defaults();
        for (Setting<?> setting : Setting.ALL) {

            if (values.containsKey(setting.key()) || setting.isOriginal()) {
                options = setting.set(options, value(values, setting));
            }
        }
        return options;
    }

    private static Input rejected(Envelope line, Map<String, String> values) {
        byte[] bytes = values.containsKey("base64")
                ? Base64.getDecoder().decode(get(values, "base64"))
                : get(values, "text").getBytes(StandardCharsets.UTF_8);
        return new Input.Refused(
                new Envelope(0, line.position(), bytes),
                constant(values, "kind", RejectReason.class),
                get(values, "reason"));
    }

    /** The object's plain values as text; nothing if the line is not a whole JSON object. */
    private static Map<String, String> scalars(Envelope line) {
        Map<String, String> values = new HashMap<>();
        try (JsonParser json = EventParser.JSON.createParser(line.bytes())) {
            json.nextToken();
            for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
                json.nextToken();
                String value = json.getValueAsString();
                if (value != null) {
                    values.put(key, value);
                }
                json.skipChildren();
            }
            return values;
        } catch (IOException e) {
            return Map.of();
        }
    }

    private static String get(Map<String, String> values, String key) {
        String value = values.get(key);
        if (value == null) {
            throw new IllegalArgumentException("'" + key + "' is missing");
        }
        return value;
    }

    private static long integer(Map<String, String> values, String key) {
        try {
            return Tokens.integer(get(values, key));
        } catch (NumberFormatException e) {
            throw impossible(values, key);
        }
    }

    private static int count(Map<String, String> values, String key) {
        long value = integer(values, key);
        if (value != (int) value) {
            throw impossible(values, key);
        }
        return (int) value;
    }

    private static Object value(Map<String, String> values, Setting<?> setting) {
        String text = get(values, setting.key());
        try {
            return setting.parse(text);
        } catch (IllegalArgumentException e) {
            throw impossible(values, setting.key());
        }
    }

    private static <E extends Enum<E>> E constant(Map<String, String> values, String key, Class<E> type) {
        String name = get(values, key).toUpperCase(Locale.ROOT);
        try {
            return Enum.valueOf(type, name);
        } catch (IllegalArgumentException e) {
            throw impossible(values, key);
        }
    }

    private static IllegalArgumentException impossible(Map<String, String> values, String key) {
        return new IllegalArgumentException("'" + key + "' cannot be " + Tokens.quote(get(values, key)));
    }
}
