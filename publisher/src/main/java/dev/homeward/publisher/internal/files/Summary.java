package dev.homeward.publisher.internal.files;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.homeward.solver.Update;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.SolveReport;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The totals of a run, as summary.json holds them. */
public final class Summary {
    /** In the order of the file. */
    public enum Count {
        MAPS,
        POSES,
        /** Those that the maps hold at their ends. */
        LANDMARKS,
        EVENTS,
        REJECTED,
        DUPLICATES,
        GAPS,
        SLIPS,
        DISCOUNTED,
        BATCHES,
        MAP_SOLVES,
        ITERATIONS,
        DIVERGED,
        /** Batches that ended at the iteration cap. */
        CAPPED
    }

    /** The version of the whole output folder. */
    public static final int VERSION = 3;

    private final Map<Count, Long> counts = new EnumMap<>(Count.class);
    private final Map<String, Double> latestCosts = new LinkedHashMap<>();
    private final List<String> warnings = new ArrayList<>();
    private double costOfEndedMaps;
    private long solveNanos;

    /** Counts all but the batch's refusals and discounts, which are told one by one, and the landmarks. */
    public void add(BatchReport report, long nanos) {
        Update update = report.update();
        add(Count.MAPS, update.seq() == 1 ? 1 : 0);
        add(Count.POSES, report.deadReckoned().size());
        add(Count.EVENTS, report.eventCount());
        add(Count.DUPLICATES, report.duplicates());
        add(Count.GAPS, report.gaps().size());
        add(Count.SLIPS, report.slips().size());
        add(Count.BATCHES, 1);
        add(Count.ITERATIONS, update.iterations());
        add(Count.DIVERGED, update.status() == Update.Status.DIVERGED ? 1 : 0);
        add(Count.CAPPED, update.status() == Update.Status.MAX_ITERATIONS ? 1 : 0);
        for (SolveReport solve : report.solves()) {
            add(Count.MAP_SOLVES, solve.scope() == Update.Scope.MAP ? 1 : 0);
        }
        if (report.ended()) {
            latestCosts.remove(update.map());
            costOfEndedMaps += update.cost();
        } else {
            latestCosts.put(update.map(), update.cost());
        }
        solveNanos += nanos;
    }

    public void add(Count count, long amount) {
        counts.merge(count, amount, Long::sum);
    }

    /** The caller bounds their number. */
    public void addWarning(String warning) {
        warnings.add(warning);
    }

    public long get(Count count) {
        return counts.getOrDefault(count, 0L);
    }

    /** Of all maps together; finite, as JSON has no other numbers. */
    public double cost() {
        double cost = costOfEndedMaps;
        for (double latest : latestCosts.values()) {
            cost += latest;
        }
        return Math.min(cost, Double.MAX_VALUE);
    }

    /** So that the same result is the same bytes. */
    public void forgetTiming() {
        solveNanos = 0;
    }

    public double solveMillis() {
        return solveNanos / 1e6;
    }

    void writeTo(JsonGenerator json) throws IOException {
        json.writeNumberField("version", VERSION);
        for (Count count : Count.values()) {
            json.writeNumberField(count.name().toLowerCase(Locale.ROOT), get(count));
        }
        json.writeArrayFieldStart("warnings");
        for (String warning : warnings) {
            json.writeString(warning);
        }
        json.writeEndArray();
        json.writeNumberField("cost", cost());
        json.writeNumberField("solve_ms", solveMillis());
    }
}
