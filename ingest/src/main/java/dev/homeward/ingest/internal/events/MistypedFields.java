package dev.homeward.ingest.internal.events;

import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;

/** Warns once for each map and field, if an event's ignored field is likely a slip. One thread owns it. */
public final class MistypedFields {
    /** Forgetting old ones instead would repeat them at every event of a larger fleet. */
    static final int MOST_WARNINGS = 10_000;

    private record Slip(String map, String key) {}

    private final Consumer<String> warnings;
    private final Set<Slip> told = new HashSet<>();

    /** A warning is one line that names its map, and is safe to print. */
    public MistypedFields(Consumer<String> warnings) {
        this.warnings = warnings;
    }

    public void check(Input.Accepted accepted) {
        IgnoredFields ignored = accepted.ignored();
        String map = accepted.event().map();
        for (int i = 0; i < ignored.keys.size() && told.size() < MOST_WARNINGS; i++) {
            String key = ignored.keys.get(i);
            String advice = FieldAdvice.of(key, ignored);
            if (advice != null && told.add(new Slip(map, key))) {
                warnings.accept("map '" + map + "': the field " + Tokens.quote(key) + " of its " + ignored.type
                        + " event is ignored; " + advice
                        + (told.size() == MOST_WARNINGS ? ". This is the last warning of its kind" : ""));
            }
        }
    }
}
