package dev.homeward.monitoring.internal.fleet;

import dev.homeward.solver.Update;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.MapStats;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** What is remembered of one map. The lock is all but uncontended: one loop writes, and readers are rare. */
final class MapRecord {
    /** How long an incident counts against a map's health. */
    static final Duration RECENT = Duration.ofMinutes(5);

    /** Any large map has side solves, and any burst leaves a backlog. Only one that lasts this long is a problem. */
    static final Duration LASTING = Duration.ofSeconds(10);

    /** Errors of over three times the stated standard deviations, on average. */
    private static final double POOR_FIT_ABOVE = 10;

    private static final int MANY_WAITING = 50;
    private static final MapStats EMPTY = new MapStats(0, 0, 0, 0, 0, 0, 0, 0, 0, 0);

    private final String map;
    private final IncidentLog incidents;
    private final SolveHistory history;
    private final Tally rejections = new Tally();
    private final Tally gaps = new Tally();
    private final Tally slips = new Tally();
    private final Tally divergences = new Tally();
    private final Tally capped = new Tally();
    private @Nullable String loop;
    private long revision;
    private long seq;
    private long events;
    private long updatedMillis;
    private MapStats stats = EMPTY;
    private int iterations;
    private boolean diverging;
    private MapBurden burden;
    private long behindSinceMillis;

    MapRecord(String map, IncidentLog incidents, long nowMillis) {
        this.map = map;
        this.incidents = incidents;
        history = new SolveHistory(nowMillis);
        burden = MapBurden.none(map);
    }

    synchronized void held(Fleet.Location location, long newSeq, MapStats newStats, long nowMillis) {
        if (!location.loop().equals(loop)) {
            burden = MapBurden.none(map);
        }
        loop = location.loop();
        revision = location.revision();
        seq = newSeq;
        stats = newStats;
        updatedMillis = nowMillis;
    }

    synchronized void batch(Fleet.Location location, BatchReport report, long nowMillis) {
        Update update = report.update();
        held(location, update.seq(), report.stats(), nowMillis);
        events += report.eventCount();
        if (!report.solves().isEmpty()) {
            iterations = update.iterations();
            diverging = update.status() == Update.Status.DIVERGED;
        }
        history.add(nowMillis, update.cost(), update.iterations());
    }

    synchronized void burden(String reporter, MapBurden latest, LongSupplier newRevision, long nowMillis) {
        if (loop != null && !loop.equals(reporter)) {
            return;
        }
        if (latest.setAside().isPresent() && burden.setAside().isEmpty()) {
            // Its estimator is gone, and all that it held.
            held(new Fleet.Location(reporter, newRevision.getAsLong()), seq, EMPTY, nowMillis);
            diverging = false;
        }
        if (burden.eventsBehind() == 0) {
            behindSinceMillis = nowMillis;
        }
        burden = latest;
    }

    synchronized MapBurden burden() {
        return burden;
    }

    synchronized void add(Incident incident) {
        Tally tally = switch (incident.kind()) {
            case REJECTION -> rejections;
            case GAP -> gaps;
            case SLIP -> slips;
            case DIVERGENCE -> divergences;
            case ITERATION_CAP -> capped;
        };
        tally.count++;
        tally.lastMillis = incident.timeMillis();
        updatedMillis = incident.timeMillis();
        incidents.add(incident);
    }

    /** Null unless a loop holds the map. */
    synchronized Fleet.@Nullable Location location() {
        return loop == null ? null : new Fleet.Location(loop, revision);
    }

    synchronized MapStats stats() {
        return stats;
    }

    synchronized void release() {
        incidents.release();
    }

    synchronized MapSummary summary(long nowMillis) {
        var counts = new MapSummary.Counts(
                events, rejections.count, gaps.count, slips.count, divergences.count, capped.count);
        boolean held = loop != null && burden.setAside().isEmpty();
        return new MapSummary(map, held, seq, updatedMillis, stats, iterations, counts, burden, problems(nowMillis));
    }

    synchronized Fleet.Detail detail(long nowMillis) {
        return new Fleet.Detail(summary(nowMillis), history.points(), incidents.newestFirst());
    }

    private List<Problem> problems(long nowMillis) {
        List<Problem> problems = new ArrayList<>();
        for (Problem problem : Problem.values()) {
            if (has(problem, nowMillis)) {
                problems.add(problem);
            }
        }
        return problems;
    }

    private boolean has(Problem problem, long nowMillis) {
        return switch (problem) {
            case SET_ASIDE -> burden.setAside().isPresent();
            case DIVERGING -> diverging;
            case DIVERGED -> !diverging && divergences.isRecent(nowMillis);
            case BEHIND -> burden.eventsBehind() > 0 && nowMillis - behindSinceMillis >= LASTING.toMillis();
            case HEAVY -> burden.sideSolve().orElse(Duration.ZERO).compareTo(LASTING) >= 0;
            case REJECTIONS -> rejections.isRecent(nowMillis);
            case ITERATION_CAP -> capped.isRecent(nowMillis);
            case GAPS -> gaps.isRecent(nowMillis);
            case SLIPS -> slips.isRecent(nowMillis);
            case UNTIED -> stats.untiedRobots() > 0;
            // The cost includes discounted measurements at full weight, so with any of them it says little.
            case POOR_FIT -> stats.costPerDegreeOfFreedom() > POOR_FIT_ABOVE && stats.discounted() == 0;
            case WAITING -> stats.waiting() - stats.unplaced() >= MANY_WAITING;
        };
    }

    private static final class Tally {
        long count;
        long lastMillis;

        boolean isRecent(long nowMillis) {
            return count > 0 && nowMillis - lastMillis < RECENT.toMillis();
        }
    }
}
