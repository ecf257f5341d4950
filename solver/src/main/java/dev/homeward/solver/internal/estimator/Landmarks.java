package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.Limits;
import dev.homeward.solver.internal.Source;
import dev.homeward.solver.internal.factor.EventCodec;
import dev.homeward.solver.internal.factor.Factor;
import dev.homeward.solver.internal.factor.OffsetSightingFactor;
import dev.homeward.solver.internal.factor.SightingFactor;
import dev.homeward.solver.internal.graph.Flag;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.graph.Variable;
import dev.homeward.solver.internal.graph.VariableTable;
import dev.homeward.solver.internal.newton.Row;
import dev.homeward.solver.internal.placement.RigidFit;
import dev.homeward.solver.internal.placement.Tether;
import dev.homeward.solver.internal.saved.Saved;
import dev.homeward.solver.internal.saved.SavedOutput;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Brings landmarks into the graph. One sighting with a position is enough for that. Bearings alone place a landmark
 * only once they cross, and ranges leave a mirror image until the robot has turned, so those wait outside the graph
 * until one solution clearly wins.
 */
final class Landmarks {
    /** Beyond this the oldest sighting gives way: so many that place nothing were taken from one spot. */
    private static final int MOST_WAITING_EACH = 1_000;

    private record Waiting(Arrival arrival, Factor factor) {}

    private static final class Unplaced {
        final List<Waiting> sightings = new ArrayList<>();
        Event.@Nullable Landmark guess;
        int seen;

        /** A flush has found it without a place. Before that, waiting is nothing to warn of. */
        boolean overdue;
    }

    private final PoseGraph graph;
    private final VariableTable variables;
    private final GraphBuilder builder;
    private final History history;
    private final Map<String, Unplaced> unplaced = new LinkedHashMap<>();
    private int waiting;

    Landmarks(PoseGraph graph, GraphBuilder builder, History history) {
        this.graph = graph;
        this.builder = builder;
        this.history = history;
        variables = graph.variables();
    }

    boolean isBeyondLimit(String name) {
        return graph.census().landmarks() + unplaced.size() >= Limits.LANDMARKS
                && graph.findLandmark(name) == NONE
                && !unplaced.containsKey(name);
    }

    boolean isWaiting(String name, Arrival sighting) {
        Unplaced landmark = unplaced.get(name);
        return landmark != null
                && landmark.sightings.stream().anyMatch(held -> held.arrival().digest() == sighting.digest());
    }

    /** Those that have been seen, but not well enough by the last flush. */
    List<String> withoutPlace() {
        return unplaced.entrySet().stream()
                .filter(entry ->
                        entry.getValue().overdue && !entry.getValue().sightings.isEmpty())
                .map(Map.Entry::getKey)
                .toList();
    }

    /** Returns false if the sighting would have to wait, and there is no room. */
    boolean sight(String name, Factor factor, int pose, Arrival arrival, OpenBatch batch) {
        double[] row = factor.row().numbers();
        int landmark = graph.findLandmark(name);
        if (landmark == NONE && !Row.givesPosition(row, 0)) {
            return keepWaiting(
                    name,
                    new Waiting(new Arrival(arrival.event(), Source.NONE, arrival.poses(), arrival.digest()), factor),
                    batch);
        }
        boolean givesHeading = Row.hasTurn(row, 0);
        if (landmark == NONE) {
            landmark = create(
                    name,
                    givesHeading ? Variable.MARKER : Variable.POINT,
                    variables.get(pose).compose(Row.measuredPlace(row, 0)),
                    pose);
            if (Row.readings(row, 0) < variables.type(landmark).freedoms) {
                variables.mark(landmark, Flag.LOOSE);
            }
        } else if (givesHeading && variables.type(landmark) == Variable.POINT && !variables.is(landmark, Flag.FIXED)) {
            giveHeading(
                    landmark, variables.theta(pose) + Row.measuredMotion(row, 0).theta());
        }
        builder.join(factor, pose, landmark, arrival.digest(), batch);
        admitWaiting(name, landmark, batch);
        return true;
    }

    private int create(String name, Variable type, Pose2 at, int seenFrom) {
        int landmark = graph.addLandmark(type, name, at);
        if (variables.is(seenFrom, Flag.UNTIED)) {
            variables.mark(landmark, Flag.UNTIED);
        }
        return landmark;
    }

    private void giveHeading(int landmark, double theta) {
        variables.setType(landmark, Variable.MARKER);
        variables.set(landmark, new Pose2(variables.x(landmark), variables.y(landmark), Pose2.wrap(theta)));
        variables.makeDue(landmark);
        graph.totals().addRedundantReadings(-1);
    }

    private boolean keepWaiting(String name, Waiting sighting, OpenBatch batch) {
        if (waiting >= Limits.UNPLACED_SIGHTINGS) {
            return false;
        }
        Unplaced landmark = unplaced.computeIfAbsent(name, unused -> new Unplaced());
        landmark.sightings.add(sighting);
        if (landmark.sightings.size() > MOST_WAITING_EACH) {
            landmark.sightings.remove(0);
        } else {
            waiting++;
        }
        if (Ties.isDue(++landmark.seen)) {
            tryToPlace(name, landmark, batch);
        }
        return true;
    }

    /** The sightings since the last fit may have settled it, or the poses' corrections. */
    void placeAll(OpenBatch batch) {
        new LinkedHashMap<>(unplaced).forEach((name, landmark) -> {
            landmark.overdue = true;
            tryToPlace(name, landmark, batch);
        });
    }

    /** Uses the sightings from poses that share a frame with the latest. */
    private void tryToPlace(String name, Unplaced landmark, OpenBatch batch) {
        List<Waiting> usable = landmark.sightings.stream()
                .filter(sighting -> pose(sighting) != NONE)
                .toList();
        // Two sightings always agree, however far their poses have drifted apart, so a third is awaited until a flush.
        if (usable.size() < (batch.flush ? 2 : 3)) {
            return;
        }
        int latest = pose(usable.get(usable.size() - 1));
        Pose2 start = variables.get(latest);
        List<Tether> tethers = usable.stream()
                .filter(sighting -> inOneFrame(pose(sighting), latest))
                .map(sighting ->
                        new Tether(sighting.factor().row().numbers(), 0, variables.get(pose(sighting)), start, false))
                .toList();
        RigidFit.Result fit = new RigidFit(tethers, false, graph.options()).fit();
        Event.Landmark guess = variables.is(latest, Flag.UNTIED) ? null : landmark.guess;
        if (fit.isSupported(2, graph.options().robust()) && (fit.rivals().isEmpty() || guess != null)) {
            Pose2 at = Stream.concat(Stream.of(fit.best()), fit.rivals().stream())
                    .map(minimum -> minimum.motion().apply(start))
                    .min(Comparator.comparingDouble(place -> guess == null ? 0 : squaredDistance(place, guess)))
                    .orElseThrow();
            int placed = create(name, Variable.POINT, at, latest);
            variables.mark(placed, Flag.LOOSE);
            Waiting last = usable.get(usable.size() - 1);
            landmark.sightings.remove(last);
            waiting--;
            builder.join(last.factor(), latest, placed, last.arrival().digest(), batch);
            admitWaiting(name, placed, batch);
        }
    }

    private boolean inOneFrame(int a, int b) {
        boolean bothTied = !variables.is(a, Flag.UNTIED) && !variables.is(b, Flag.UNTIED);
        return bothTied
                || (variables.is(a, Flag.UNTIED) == variables.is(b, Flag.UNTIED)
                        && graph.topology().part(a) == graph.topology().part(b));
    }

    private static double squaredDistance(Pose2 place, Event.Landmark guess) {
        return (place.x() - guess.x()) * (place.x() - guess.x()) + (place.y() - guess.y()) * (place.y() - guess.y());
    }

    private int pose(Waiting sighting) {
        return graph.find(sighting.arrival().from());
    }

    private void admitWaiting(String name, int landmark, OpenBatch batch) {
        for (Waiting sighting : forget(name)) {
            if (pose(sighting) != NONE) {
                builder.join(
                        sighting.factor(),
                        pose(sighting),
                        landmark,
                        sighting.arrival().digest(),
                        batch);
            }
        }
    }

    private List<Waiting> forget(String name) {
        Unplaced landmark = unplaced.remove(name);
        List<Waiting> sightings = landmark == null ? List.of() : landmark.sightings;
        waiting -= sightings.size();
        return sightings;
    }

    /** A guess only chooses between places that the sightings allow, so it no longer matters once there is one. */
    void declare(Event.Landmark event, long digest, OpenBatch batch) {
        int known = graph.findLandmark(event.landmark());
        if (!event.fixed()) {
            if (known == NONE) {
                unplaced.computeIfAbsent(event.landmark(), unused -> new Unplaced()).guess = event;
            }
            return;
        }
        Pose2 at = new Pose2(event.x(), event.y(), event.theta().orElse(known == NONE ? 0 : variables.theta(known)));
        int landmark = known != NONE ? known : graph.addLandmark(Variable.POINT, event.landmark(), at);
        if (event.theta().isPresent() && variables.type(landmark) == Variable.POINT) {
            variables.setType(landmark, Variable.MARKER);
            variables.set(landmark, new Pose2(variables.x(landmark), variables.y(landmark), at.theta()));
        }
        variables.declare(landmark, digest);
        variables.makeDue(landmark);
        if (known != NONE && event.theta().isEmpty() && variables.type(landmark) == Variable.MARKER) {
            builder.dropHeading(landmark);
        }
        builder.survey(landmark, at, known != NONE);
        admitWaiting(event.landmark(), landmark, batch);
    }

    /** Returns false if the map has no such landmark. */
    boolean release(String name) {
        int landmark = graph.findLandmark(name);
        boolean known = landmark != NONE || unplaced.containsKey(name);
        forget(name);
        if (landmark != NONE) {
            history.retire(landmark);
        }
        return known;
    }

    /** Sightings that placed nothing while their poses lived go with them. */
    void forgetRetired() {
        for (Unplaced landmark : unplaced.values()) {
            int before = landmark.sightings.size();
            landmark.sightings.removeIf(sighting -> pose(sighting) == NONE);
            waiting -= before - landmark.sightings.size();
        }
        unplaced.values().removeIf(landmark -> landmark.sightings.isEmpty() && landmark.guess == null);
    }

    private static Factor factorOf(Event sighting) {
        return sighting instanceof Event.Sighting polar
                ? new SightingFactor(polar)
                : new OffsetSightingFactor((Event.OffsetSighting) sighting);
    }

    void write(SavedOutput out) {
        out.writeInt(unplaced.size());
        unplaced.forEach((name, landmark) -> {
            out.writeText(name);
            out.writeInt(landmark.seen);
            out.writeBoolean(landmark.overdue);
            out.writeBoolean(landmark.guess != null);
            if (landmark.guess != null) {
                EventCodec.write(landmark.guess, out);
            }
            out.writeInt(landmark.sightings.size());
            landmark.sightings.forEach(
                    sighting -> EventCodec.write(sighting.arrival().event(), out));
        });
    }

    void read(ByteBuffer in) {
        for (int left = Saved.count(in, 1); left > 0; left--) {
            Unplaced landmark = new Unplaced();
            unplaced.put(Saved.readText(in), landmark);
            landmark.seen = in.getInt();
            landmark.overdue = Saved.readBoolean(in);
            landmark.guess = Saved.readBoolean(in) ? (Event.Landmark) EventCodec.read(in) : null;
            for (int sightings = Saved.count(in, 1); sightings > 0; sightings--, waiting++) {
                Event event = EventCodec.read(in);
                landmark.sightings.add(new Waiting(Arrival.of(event, Source.NONE), factorOf(event)));
            }
        }
    }
}
