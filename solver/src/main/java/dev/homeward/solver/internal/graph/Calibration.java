package dev.homeward.solver.internal.graph;

import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.RobotCalibration;
import dev.homeward.solver.SteadyError;
import dev.homeward.solver.internal.Calibrated;
import dev.homeward.solver.internal.SteadyFields;
import dev.homeward.solver.internal.factor.EventWords;
import dev.homeward.solver.internal.saved.Saved;
import dev.homeward.solver.internal.saved.SavedOutput;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.Predicate;

/**
 * What a map allows for in one robot's readings.
 *
 * @param revision of the event that has stated some; NONE without one
 * @param terms what is estimated beyond that
 * @param sigmas of the estimated errors of its newest readings
 * @param metres how far the terms have moved its poses, as a root mean square
 */
public record Calibration(
        Map<SteadyError, Double> stated,
        int revision,
        List<Term> terms,
        Map<SteadyError, Double> sigmas,
        double metres) {
    public static final Calibration NOMINAL = new Calibration(Map.of(), PoseGraph.NONE, List.of(), Map.of(), 0);

    /** As a pose: one that is newer than all. */
    public static final int NOW = Integer.MAX_VALUE;

    /**
     * An estimated part of an error. A change, such as new wheels, is a further term.
     *
     * @param since the variable from which on it counts, which is 0 for all
     * @param retired what the measurements that are gone said of it
     * @param retiredWeight the inverse of that one's variance
     */
    public record Term(SteadyError error, int since, double value, double retired, double retiredWeight) {
        public static Term of(SteadyError error, int since, double value) {
            return new Term(error, since, value, 0, 0);
        }

        public Term with(double other) {
            return new Term(error, since, other, retired, retiredWeight);
        }
    }

    public Calibration {
        stated = SteadyFields.inOrder(stated);
        terms = List.copyOf(terms);
        sigmas = SteadyFields.inOrder(sigmas);
    }

    public double value(SteadyError error, int pose) {
        double value = stated.getOrDefault(error, error.nominal());
        for (Term term : terms) {
            value += term.error() == error && term.since() <= pose ? term.value() : 0;
        }
        return value;
    }

    public Pose2 sensor(int pose) {
        return new Pose2(
                value(SteadyError.SENSOR_X, pose),
                value(SteadyError.SENSOR_Y, pose),
                value(SteadyError.SENSOR_THETA, pose));
    }

    public Pose2 antenna(int pose) {
        return new Pose2(value(SteadyError.ANTENNA_X, pose), value(SteadyError.ANTENNA_Y, pose), 0);
    }

    public List<Term> terms(SteadyError error) {
        return terms.stream().filter(term -> term.error() == error).toList();
    }

    /** With other terms. It keeps the σ of each field that has one of them. */
    public Calibration estimating(List<Term> others, Map<SteadyError, Double> newerSigmas) {
        Map<SteadyError, Double> kept = new EnumMap<>(SteadyError.class);
        kept.putAll(sigmas);
        kept.putAll(newerSigmas);
        kept.keySet()
                .removeIf(error ->
                        others.stream().noneMatch(term -> term.error().field().equals(error.field())));
        // What was never weighed is as uncertain as a sibling that was.
        List.copyOf(kept.keySet())
                .forEach(error ->
                        SteadyFields.siblings(error).forEach(sibling -> kept.putIfAbsent(sibling, kept.get(error))));
        return new Calibration(stated, revision, others, kept, others.isEmpty() ? 0 : metres);
    }

    public Calibration keeping(Predicate<Term> chosen) {
        return estimating(terms.stream().filter(chosen).toList(), Map.of());
    }

    public Calibration having(double movedMetres) {
        return new Calibration(stated, revision, terms, sigmas, Math.max(metres, movedMetres));
    }

    /** What the event states is no longer estimated. */
    public Calibration after(Event.Calibration event) {
        return new Calibration(event.values(), event.revision(), terms, sigmas, metres)
                .keeping(term -> !event.values().containsKey(term.error()));
    }

    public RobotCalibration published(String robot) {
        Map<SteadyError, Double> values = new EnumMap<>(SteadyError.class);
        values.putAll(stated);
        for (SteadyError error : sigmas.keySet()) {
            boolean isAngle = error == SteadyError.HEADING_OFFSET || error == SteadyError.SENSOR_THETA;
            values.put(error, isAngle ? Pose2.wrap(value(error, NOW)) : value(error, NOW));
        }
        return new Calibrated(
                robot, values, sigmas, revision == PoseGraph.NONE ? OptionalInt.empty() : OptionalInt.of(revision));
    }

    void write(SavedOutput out) {
        new EventWords.Writer(out::writeLong).steadyErrors(stated).steadyErrors(sigmas);
        out.writeInt(revision);
        out.writeInt(terms.size());
        for (Term term : terms) {
            out.writeText(term.error().name());
            out.writeInt(term.since());
            out.writeDouble(term.value());
            out.writeDouble(term.retired());
            out.writeDouble(term.retiredWeight());
        }
        out.writeDouble(metres);
    }

    static Calibration read(ByteBuffer in) {
        Map<SteadyError, Double> stated = new EventWords.Reader(in).steadyErrors();
        Map<SteadyError, Double> sigmas = new EventWords.Reader(in).steadyErrors();
        int revision = in.getInt();
        List<Term> terms = new ArrayList<>();
        for (int left = Saved.count(in, Long.BYTES); left > 0; left--) {
            terms.add(new Term(
                    SteadyError.valueOf(Saved.readText(in)),
                    in.getInt(),
                    in.getDouble(),
                    in.getDouble(),
                    in.getDouble()));
        }
        return new Calibration(stated, revision, terms, sigmas, in.getDouble());
    }
}
