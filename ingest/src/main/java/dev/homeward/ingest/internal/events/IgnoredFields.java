package dev.homeward.ingest.internal.events;

import java.util.List;
import java.util.Set;

/** What an event held beside its meaning, with all that {@link MistypedFields} needs to tell a slip from a user's own field. */
public final class IgnoredFields {
    static final IgnoredFields NONE = new IgnoredFields("", List.of(), Set.of(), Set.of());

    final String type;

    /** As they were sent. */
    final List<String> keys;

    /** The fields that the event could have had too. */
    final Set<Field> lacking;

    /** Those that were read, and those that do no harm on any type. */
    final Set<Field> settled;

    IgnoredFields(String type, List<String> keys, Set<Field> lacking, Set<Field> settled) {
        this.type = type;
        this.keys = keys;
        this.lacking = lacking;
        this.settled = settled;
    }
}
