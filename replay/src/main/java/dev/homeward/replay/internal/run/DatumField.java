package dev.homeward.replay.internal.run;

import dev.homeward.publisher.internal.json.EventJson;
import dev.homeward.solver.Event;
import dev.homeward.solver.internal.GeoOrigin;
import dev.homeward.solver.internal.MapEvent;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** Writes the field {@code "datum":[LATITUDE,LONGITUDE]} of a prior, which is no part of its {@link Event}. */
public final class DatumField {
    private DatumField() {}

    /** The event as JSON, with the datum if it is a prior and there is one. */
    public static byte[] toBytes(MapEvent event, @Nullable GeoOrigin datum) {
        byte[] json = EventJson.toBytes(event);
        if (datum == null || !(event.event() instanceof Event.Prior)) {
            return json;
        }
        String unclosed = new String(json, 0, json.length - 1, StandardCharsets.UTF_8);
        return (unclosed + ",\"datum\":[" + datum + "]}").getBytes(StandardCharsets.UTF_8);
    }
}
