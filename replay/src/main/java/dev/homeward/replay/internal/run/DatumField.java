package dev.homeward.replay.internal.run;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.homeward.ingest.internal.events.Input;
import dev.homeward.publisher.internal.json.EventJson;
import dev.homeward.ros.internal.convert.Datum;
import dev.homeward.ros.internal.convert.MapOrigin;
import dev.homeward.solver.Event;
import dev.homeward.solver.internal.MapEvent;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Optional;

/**
 * The field {@code "datum":[LATITUDE,LONGITUDE]} of a prior, which says where on Earth its map's origin is. Estimators ignore
 * it, and it stays with the event through files, Kafka and recordings.
 */
public final class DatumField {
    private static final String NAME = "datum";
    private static final ObjectMapper JSON = new ObjectMapper();

    private DatumField() {}

    /** The event as JSON, with the datum if it is a prior and there is one. */
    public static byte[] toBytes(MapEvent event, MapOrigin origin) {
        byte[] json = EventJson.toBytes(event);
        Datum datum = origin.datum().orElse(null);
        if (datum == null || !(event.event() instanceof Event.Prior)) {
            return json;
        }
        String unclosed = new String(json, 0, json.length - 1, StandardCharsets.UTF_8);
        return (unclosed + ",\"" + NAME + "\":[" + datum + "]}").getBytes(StandardCharsets.UTF_8);
    }

    /** Empty if the event has no such field, or one that is no place. */
    public static Optional<Datum> of(Input.Accepted accepted) {
        if (!(accepted.event().event() instanceof Event.Prior)) {
            return Optional.empty();
        }
        String text = new String(accepted.source().bytes(), StandardCharsets.UTF_8);
        if (!text.contains('"' + NAME + '"')) {
            return Optional.empty();
        }
        try {
            JsonNode degrees = JSON.readTree(text).path(NAME);
            return degrees.size() == 2
                    ? Optional.of(new Datum(
                            degrees.path(0).asDouble(Double.NaN),
                            degrees.path(1).asDouble(Double.NaN)))
                    : Optional.empty();
        } catch (IOException | IllegalArgumentException e) {
            return Optional.empty();
        }
    }
}
