package dev.homeward.monitoring.internal.fleet;

import dev.homeward.solver.InvalidEventException;
import dev.homeward.solver.Update;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.Checks;
import dev.homeward.solver.internal.Gap;
import dev.homeward.solver.internal.MapStats;
import dev.homeward.solver.internal.Refusal;
import dev.homeward.solver.internal.Slip;
import dev.homeward.solver.internal.SolveReport;
import io.micrometer.core.instrument.Clock;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The maps of this worker, and what has lately gone wrong with them. Safe for any thread. */
public final class Fleet {
    static final int INCIDENTS_PER_MAP = 20;
    static final int SHARED_INCIDENT_ALLOWANCE = 5_000;
    static final int REJECTED_NAMES = 100;
    private static final int INCIDENTS_OF_WORKER = 30;

    private final Clock clock;
    private final Map<String, MapRecord> held = new ConcurrentHashMap<>();
    private final AtomicInteger incidentAllowance = new AtomicInteger(SHARED_INCIDENT_ALLOWANCE);
    private final AtomicLong revisions = new AtomicLong();

    // These two, and the set of held names, change under this object's lock. A healthy batch never takes it.
    private final IncidentLog incidents =
            new IncidentLog(INCIDENTS_OF_WORKER, new AtomicInteger(INCIDENTS_OF_WORKER), Incident::sameMapAndCause);

    /** Names under which only rejected records came, stalest first: a robot that gets nothing right must show too. */
    private final Map<String, MapRecord> rejectedOnly = new LinkedHashMap<>();

    /**
     * Who holds a map.
     *
     * @param revision grows with every change of the map; unlike {@code seq}, also across an {@code end}
     */
    public record Location(String loop, long revision) {}

    /** All that is kept about a map, with the newest incident first. */
    public record Detail(MapSummary summary, List<SolveHistory.Point> history, List<Incident> incidents) {}

    public Fleet(Clock clock) {
        this.clock = clock;
    }

    public void batch(String loop, BatchReport report) {
        String map = report.update().map();
        long now = clock.wallTime();
        MapRecord record = held.get(map);
        if (record == null) {
            record = admit(map, now);
        }
        record.batch(new Location(loop, revisions.incrementAndGet()), report, now);
        for (Refusal refusal : report.refusals()) {
            log(record, Incident.of(now, map, refusal));
        }
        for (Gap gap : report.gaps()) {
            log(record, Incident.of(now, map, gap));
        }
        for (Slip slip : report.slips()) {
            log(record, Incident.of(now, map, slip));
        }
        for (SolveReport solve : report.solves()) {
            if (solve.status() != Update.Status.CONVERGED) {
                log(record, Incident.of(now, map, solve));
            }
        }
        if (report.ended()) {
            dropped(loop, map);
        }
    }

    public synchronized void rejected(@Nullable String map, Refusal refusal) {
        long now = clock.wallTime();
        if (map == null || !isName(map)) {
            incidents.add(Incident.of(now, null, refusal));
            return;
        }
        MapRecord record = held.get(map);
        log(record != null ? record : rememberRejectedName(map, now), Incident.of(now, map, refusal));
    }

    public synchronized void restored(String loop, String map, long seq, MapStats stats) {
        long now = clock.wallTime();
        admit(map, now).held(new Location(loop, revisions.incrementAndGet()), seq, stats, now);
    }

    /** Replaces what the loop said last. It has no say on a map that another loop has taken over. */
    public void burdens(String loop, List<MapBurden> before, List<MapBurden> maps) {
        long now = clock.wallTime();
        Set<String> burdened = new HashSet<>();
        for (MapBurden burden : maps) {
            burdened.add(burden.map());
            MapRecord record = held.get(burden.map());
            if (record == null && burden.setAside().isPresent()) {
                record = admit(burden.map(), now); // It could not be restored, or failed in its first batch.
            }
            if (record != null) {
                record.burden(loop, burden, revisions::incrementAndGet, now);
            }
        }
        for (MapBurden earlier : before) {
            MapRecord record = burdened.contains(earlier.map()) ? null : held.get(earlier.map());
            if (record != null) {
                record.burden(loop, MapBurden.none(earlier.map()), revisions::incrementAndGet, now);
            }
        }
    }

    /** Of all maps, also those that have none. */
    public Stream<MapBurden> burdens() {
        return held.values().stream().map(MapRecord::burden);
    }

    /** Does nothing if another loop has taken the map over in the meantime. */
    public synchronized void dropped(String loop, String map) {
        if (locate(map).filter(location -> location.loop().equals(loop)).isPresent()) {
            Optional.ofNullable(held.remove(map)).ifPresent(MapRecord::release);
        }
    }

    public Optional<Location> locate(String map) {
        return Optional.ofNullable(held.get(map)).map(MapRecord::location);
    }

    public int heldMaps() {
        return held.size();
    }

    /** The sum of one figure over all maps. */
    public long total(ToIntFunction<MapStats> figure) {
        return held.values().stream()
                .mapToLong(record -> figure.applyAsInt(record.stats()))
                .sum();
    }

    /** In no order. */
    public List<MapSummary> summaries() {
        long now = clock.wallTime();
        Stream<MapSummary> stillRejected = rejectedOnlyRecords().stream()
                .map(record -> record.summary(now))
                .filter(summary -> summary.health() != MapHealth.OK);
        return Stream.concat(held.values().stream().map(record -> record.summary(now)), stillRejected)
                .toList();
    }

    public synchronized Optional<Detail> detail(String map) {
        return Optional.ofNullable(held.getOrDefault(map, rejectedOnly.get(map)))
                .map(record -> record.detail(clock.wallTime()));
    }

    /** Of all maps, ended ones too, and of records without a map: one for each map and cause, newest first. */
    public synchronized List<Incident> recentIncidents() {
        return incidents.newestFirst();
    }

    private synchronized List<MapRecord> rejectedOnlyRecords() {
        return List.copyOf(rejectedOnly.values());
    }

    private synchronized MapRecord admit(String map, long now) {
        return held.computeIfAbsent(map, name -> takeRejectedOnlyOrNew(name, now));
    }

    private MapRecord rememberRejectedName(String map, long now) {
        MapRecord record = takeRejectedOnlyOrNew(map, now);
        rejectedOnly.put(map, record);
        if (rejectedOnly.size() > REJECTED_NAMES) {
            var stalest = rejectedOnly.values().iterator();
            stalest.next().release();
            stalest.remove();
        }
        return record;
    }

    private MapRecord takeRejectedOnlyOrNew(String map, long now) {
        MapRecord record = rejectedOnly.remove(map);
        return record != null
                ? record
                : new MapRecord(map, new IncidentLog(INCIDENTS_PER_MAP, incidentAllowance, Incident::sameMessage), now);
    }

    private synchronized void log(MapRecord record, Incident incident) {
        record.add(incident);
        incidents.add(incident);
    }

    private static boolean isName(String text) {
        try {
            Checks.name("map", text);
            return true;
        } catch (InvalidEventException e) {
            return false;
        }
    }
}
