package dev.homeward.replay.internal.run;

import dev.homeward.ingest.internal.events.Input;
import dev.homeward.publisher.internal.files.GeoJsonWriter;
import dev.homeward.ros.internal.convert.Datum;
import dev.homeward.solver.Event;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Learns from the priors of each map where on Earth it is. */
final class Datums {
    private final @Nullable Datum given;
    private final Notices notices;
    private final Map<String, Datum> ofMap = new HashMap<>();
    private final Set<String> disputed = new HashSet<>();

    /** {@code given} is for priors that name none. */
    Datums(@Nullable Datum given, Notices notices) {
        this.given = given;
        this.notices = notices;
    }

    void note(Input input) {
        if (!(input instanceof Input.Accepted accepted && accepted.event().event() instanceof Event.Prior)) {
            return;
        }
        String map = accepted.event().map();
        Datum datum = DatumField.of(accepted).orElse(given);
        Datum earlier = datum == null ? null : ofMap.putIfAbsent(map, datum);
        if (earlier != null && !earlier.equals(datum) && disputed.add(map)) {
            notices.warn(
                    "maps with several datums",
                    "the priors of map '" + map + "' are measured from different places, " + earlier + " and " + datum
                            + "; import the recordings together, or with the same --datum");
        }
    }

    /** Of the maps that have one datum. */
    Map<String, GeoJsonWriter.Globe> globes() {
        Map<String, GeoJsonWriter.Globe> globes = new HashMap<>();
        ofMap.forEach((map, datum) -> globes.put(map, (x, y) -> {
            Datum place = datum.moved(x, y);
            return new GeoJsonWriter.Position(place.longitude(), place.latitude());
        }));
        globes.keySet().removeAll(disputed);
        return globes;
    }
}
