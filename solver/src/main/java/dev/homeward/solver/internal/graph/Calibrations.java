package dev.homeward.solver.internal.graph;

import static dev.homeward.solver.SteadyError.DELAY;
import static dev.homeward.solver.SteadyError.DISTANCE_SCALE;
import static dev.homeward.solver.SteadyError.HEADING_OFFSET;
import static dev.homeward.solver.SteadyError.RANGE_OFFSET;
import static dev.homeward.solver.SteadyError.RANGE_SCALE;
import static dev.homeward.solver.SteadyError.TURN_DRIFT;
import static dev.homeward.solver.SteadyError.TURN_SCALE;
import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.SteadyError;
import dev.homeward.solver.internal.Geometry;
import dev.homeward.solver.internal.factor.Kind;
import dev.homeward.solver.internal.factor.OdometryFactor;
import dev.homeward.solver.internal.factor.PriorFactor;
import dev.homeward.solver.internal.newton.Distortion;
import dev.homeward.solver.internal.newton.Row;
import dev.homeward.solver.internal.saved.Saved;
import dev.homeward.solver.internal.saved.SavedOutput;
import dev.homeward.solver.internal.saved.Section;
import dev.homeward.solver.internal.sparse.IntList;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Each robot's {@link Calibration}. It keeps the rows of the measurements corrected by them, so no solver knows of any. */
public final class Calibrations {
    private final PoseGraph graph;

    /** It is replaced and never changed, so whoever holds it has a way back. */
    private SortedMap<String, Calibration> byRobot = Collections.emptySortedMap();

    Calibrations(PoseGraph graph) {
        this.graph = graph;
    }

    /** Those that are not nominal. */
    public SortedMap<String, Calibration> all() {
        return byRobot;
    }

    public Calibration of(String robot) {
        return byRobot.getOrDefault(robot, Calibration.NOMINAL);
    }

    public boolean hasEstimates() {
        return byRobot.values().stream()
                .anyMatch(calibration -> !calibration.terms().isEmpty());
    }

    /** Of the robot whose pose this is. */
    public Calibration at(int variable) {
        return byRobot.isEmpty() || variable == NONE || !graph.variables().isPose(variable)
                ? Calibration.NOMINAL
                : of(graph.roster().get(graph.variables().robot(variable)).name());
    }

    /** Replaces those of these robots. Multipliers and totals are then out of date. */
    public void put(Map<String, Calibration> changed) {
        SortedMap<String, Calibration> all = new TreeMap<>(byRobot);
        all.putAll(changed);
        all.values().removeIf(Calibration.NOMINAL::equals);
        restore(Collections.unmodifiableSortedMap(all));
    }

    public void change(UnaryOperator<Calibration> change) {
        Map<String, Calibration> changed = new TreeMap<>(byRobot);
        changed.replaceAll((robot, calibration) -> change.apply(calibration));
        put(changed);
    }

    /** To what {@link #all} has returned, with the poses numbered as they were. */
    public void restore(SortedMap<String, Calibration> all) {
        SortedMap<String, Calibration> before = byRobot;
        byRobot = all;
        if (all.equals(before)) {
            return;
        }
        BitSet changed = new BitSet();
        for (int robot = 0; robot < graph.roster().size(); robot++) {
            String name = graph.roster().get(robot).name();
            Calibration old = before.getOrDefault(name, Calibration.NOMINAL);
            changed.set(
                    robot,
                    !old.stated().equals(of(name).stated())
                            || !old.terms().equals(of(name).terms())
                            || old.equals(Calibration.NOMINAL) != of(name).equals(Calibration.NOMINAL));
        }
        IntPredicate isChanged = variable -> graph.variables().isPose(variable)
                && changed.get(graph.variables().robot(variable));
        MeasurementTable measurements = graph.measurements();
        if (!changed.isEmpty()) {
            IntPredicate isStale = m -> isChanged.test(measurements.from(m)) || isChanged.test(measurements.to(m));
            IntPredicate isPrior = m -> measurements.is(m, PriorFactor.KIND);
            // A robot's steps come first, as its delayed priors go by them.
            IntStream.range(0, measurements.size())
                    .filter(isStale.and(isPrior.negate()))
                    .forEach(this::rewrite);
            IntStream.range(0, measurements.size()).filter(isStale.and(isPrior)).forEach(this::rewrite);
        }
        if (all.isEmpty()) {
            measurements.forgetStated();
        }
    }

    /** For a row that is new, or was given again. */
    public void correct(int m) {
        if (!byRobot.isEmpty()) {
            rewrite(m);
        }
    }

    private void rewrite(int m) {
        MeasurementTable measurements = graph.measurements();
        measurements.correctRow(
                m, corrected(measurements.kind(m), measurements.from(m), measurements.to(m), measurements.stated(m)));
    }

    /** What a step says of the true motion, at about this pose. */
    public Pose2 motion(Event.Odometry step, int pose) {
        return byRobot.isEmpty()
                ? step.motion()
                : Row.measuredMotion(
                        corrected(
                                OdometryFactor.KIND,
                                pose,
                                pose,
                                new OdometryFactor(step).row().numbers()),
                        0);
    }

    /** The row of a measurement between these variables. The stated one is left as it is. */
    @SuppressWarnings("ReferenceEquality") // No other is equal to the nominal one.
    public double[] corrected(Kind kind, int from, int to, double[] stated) {
        if (!kind.role().isOfARobot() || (at(from) == Calibration.NOMINAL && at(to) == Calibration.NOMINAL)) {
            return stated;
        }
        double[] row = stated.clone();
        Distortion distortion = switch (kind.role()) {
            case STEP -> ofStep(Math.max(from, to), Geometry.length(Row.measuredMotion(row, 0)));
            case PRIOR -> ofPrior(to);
            case SIGHTING ->
                new Distortion(
                        at(from).sensor(from), Pose2.ORIGIN, value(RANGE_SCALE, from), value(RANGE_OFFSET, from), 1, 0);
            default -> new Distortion(at(from).sensor(from), at(to).sensor(to), 1, 0, 1, 0);
        };
        distortion.undo(row);
        return row;
    }

    private double value(SteadyError error, int pose) {
        return at(pose).value(error, pose);
    }

    private Distortion ofStep(int pose, double metresRead) {
        double scale = value(DISTANCE_SCALE, pose);
        return new Distortion(
                Pose2.ORIGIN,
                Pose2.ORIGIN,
                scale,
                0,
                value(TURN_SCALE, pose),
                value(TURN_DRIFT, pose) * metresRead / scale);
    }

    private Distortion ofPrior(int pose) {
        Pose2 earlier = graph.paths().earlier(pose, value(DELAY, pose), graph.paths()::motion);
        return new Distortion(
                Pose2.ORIGIN, earlier.compose(at(pose).antenna(pose)), 1, 0, 1, value(HEADING_OFFSET, pose));
    }

    /** The priors at the ends of a new step, if they are delayed: it may be the first to tell how fast the robot was. */
    int[] delayedBy(int step) {
        MeasurementTable measurements = graph.measurements();
        if (byRobot.isEmpty()
                || !measurements.is(step, OdometryFactor.KIND)
                || value(DELAY, measurements.to(step)) == 0) {
            return new int[0];
        }
        IntList priors = new IntList();
        for (int end : new int[] {
            measurements.from(step), measurements.to(step), graph.topology().previous(measurements.from(step))
        }) {
            for (int m = end == NONE ? NONE : graph.topology().firstTo(end);
                    m != NONE;
                    m = graph.topology().nextTo(m)) {
                if (measurements.is(m, PriorFactor.KIND)) {
                    priors.add(m);
                }
            }
        }
        return priors.toArray();
    }

    /** After {@link PoseGraph#compact}. The estimates of robots that the roster has forgotten go too. */
    void renumber(int[] newNumber) {
        IntUnaryOperator next = since -> (int) Arrays.stream(newNumber, 0, since)
                .filter(number -> number != NONE)
                .count();
        SortedMap<String, Calibration> all = new TreeMap<>(byRobot);
        all.replaceAll((robot, calibration) -> calibration.estimating(
                calibration.terms().stream()
                        .map(term -> new Calibration.Term(
                                term.error(),
                                next.applyAsInt(term.since()),
                                term.value(),
                                term.retired(),
                                term.retiredWeight()))
                        .toList(),
                Map.of()));
        all.keySet()
                .removeIf(robot ->
                        graph.roster().named(robot) == null && of(robot).revision() == NONE);
        byRobot = Collections.unmodifiableSortedMap(all);
    }

    void write(SavedOutput out) {
        if (!byRobot.isEmpty()) {
            out.section(Section.CALIBRATIONS, section -> write(byRobot, section));
        }
    }

    public static void write(SortedMap<String, Calibration> all, SavedOutput out) {
        out.writeInt(all.size());
        all.forEach((robot, calibration) -> {
            out.writeText(robot);
            calibration.write(out);
        });
    }

    void read(ByteBuffer in) {
        byRobot = readAll(in);
    }

    public static SortedMap<String, Calibration> readAll(ByteBuffer in) {
        SortedMap<String, Calibration> all = new TreeMap<>();
        for (int left = Saved.count(in, Long.BYTES); left > 0; left--) {
            all.put(Saved.readText(in), Calibration.read(in));
        }
        return Collections.unmodifiableSortedMap(all);
    }
}
