package dev.homeward.worker.internal;

import dev.homeward.ingest.internal.kafka.Routed;
import dev.homeward.solver.Event;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.Refusal;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Counts the sightings among a map's waiting events, which are no fault: bearings and ranges wait for their landmark's place.
 * A duplicate, or whatever waited at a restore, may be counted too until fewer events wait.
 */
final class WaitingSightings {
    private long count;

    WaitingSightings(int waiting) {
        count = waiting;
    }

    void note(List<Routed.Home> inputs, BatchReport report) {
        long given = sightings(inputs.stream().map(input -> input.event().event()));
        long settled = sightings(report.applied().stream())
                + sightings(report.refusals().stream().map(Refusal::event));
        count = Math.max(0, Math.min(count + given - settled, report.stats().waiting()));
    }

    int count() {
        return (int) count;
    }

    private static long sightings(Stream<? extends @Nullable Event> events) {
        return events.filter(Event.Sighting.class::isInstance).count();
    }
}
