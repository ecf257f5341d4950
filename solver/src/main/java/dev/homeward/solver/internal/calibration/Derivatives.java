package dev.homeward.solver.internal.calibration;

import static dev.homeward.solver.SteadyError.ANTENNA_X;
import static dev.homeward.solver.SteadyError.ANTENNA_Y;
import static dev.homeward.solver.SteadyError.DELAY;
import static dev.homeward.solver.SteadyError.DISTANCE_SCALE;
import static dev.homeward.solver.SteadyError.HEADING_OFFSET;
import static dev.homeward.solver.SteadyError.RANGE_OFFSET;
import static dev.homeward.solver.SteadyError.RANGE_SCALE;
import static dev.homeward.solver.SteadyError.SENSOR_THETA;
import static dev.homeward.solver.SteadyError.SENSOR_X;
import static dev.homeward.solver.SteadyError.SENSOR_Y;
import static dev.homeward.solver.SteadyError.TURN_DRIFT;
import static dev.homeward.solver.SteadyError.TURN_SCALE;
import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.SteadyError;
import dev.homeward.solver.internal.Geometry;
import dev.homeward.solver.internal.factor.Kind;
import dev.homeward.solver.internal.graph.Calibration;
import dev.homeward.solver.internal.graph.Paths;
import dev.homeward.solver.internal.newton.Linearisation;
import dev.homeward.solver.internal.newton.Row;
import dev.homeward.solver.internal.search.Trials;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Finds the {@link Slopes} of a solved map: the derivatives of what {@link Calibrations} does to its rows. They are taken at the
 * estimate and not at the readings, whose noise is correlated with the residuals and would bias every fit.
 */
final class Derivatives {
    /** Seconds. */
    private static final double NUDGE = 1e-4;

    private final Trials trials;
    private final Paths paths;
    private final Linearisation term;
    private final SortedMap<Integer, Map<SteadyError, Slopes>> byRobot = new TreeMap<>();

    /** The edge at hand, the end that it is taken at, and what is known of that one's robot. */
    private int edge;

    private int pose;
    private Calibration calibration = Calibration.NOMINAL;
    private Map<SteadyError, Slopes> own = Map.of();

    private Derivatives(Trials trials) {
        this.trials = trials;
        paths = trials.graph.paths();
        term = new Linearisation(trials.problem.options());
    }

    static List<Slopes> of(Trials trials) {
        Derivatives all = new Derivatives(trials);
        IntStream.range(0, trials.graph.variables().size())
                .filter(trials.graph.variables()::isPose)
                .forEach(all::addPose);
        return all.byRobot.values().stream()
                .flatMap(slopes -> slopes.values().stream())
                .toList();
    }

    /** Priors that an explanation has put in a frame of their own are about to be shelved. */
    private boolean counts(int m) {
        return trials.measurements.kind(m).role().isOfARobot()
                && !trials.isShelved(m)
                && trials.isWithinABody(m)
                && trials.nodes.variable(trials.problem.from(m)) != NONE;
    }

    private void addPose(int variable) {
        pose = variable;
        calibration = trials.graph.calibrations().at(pose);
        own = byRobot.computeIfAbsent(trials.graph.variables().robot(pose), robot -> new EnumMap<>(SteadyError.class));
        trials.graph.topology().forEachMeasurement(pose, m -> {
            edge = m;
            Kind.Role role = trials.measurements.kind(m).role();
            if (!counts(m) || (role == Kind.Role.STEP && paths.newerPose(m) != pose)) {
                return;
            }
            term.cost(trials.problem, m);
            switch (role) {
                case STEP -> addStep(term.seen(), trials.problem.turn(m));
                case PRIOR -> addPrior();
                case SIGHTING -> {
                    addSensor(term.seen());
                    addRanges(term.seen());
                }
                default -> {
                    if (trials.measurements.from(m) == pose) {
                        addSensor(term.seen());
                    } else {
                        addTarget();
                    }
                }
            }
        });
    }

    /** A change of the readings alone. The row's β would also swing the measured point, so that is taken off. */
    private void add(SteadyError error, double x, double y, double turn) {
        Pose2 lever = term.lever();
        own.computeIfAbsent(
                        error,
                        unused -> new Slopes(trials.graph.labels().name(pose).robot(), error))
                .add(edge, pose, x + turn * lever.y(), y - turn * lever.x(), turn);
    }

    private double value(SteadyError error) {
        return calibration.value(error, pose);
    }

    private boolean has(Row.Term part) {
        return Row.has(part, trials.measurements.rows(), Row.LENGTH * edge);
    }

    private void addStep(Pose2 motion, double turn) {
        double scale = value(DISTANCE_SCALE);
        double drift = Geometry.length(motion) / value(TURN_SCALE);
        add(DISTANCE_SCALE, motion.x() / scale, motion.y() / scale, -value(TURN_DRIFT) * drift / scale);
        add(TURN_SCALE, 0, 0, turn / value(TURN_SCALE));
        add(TURN_DRIFT, 0, 0, drift);
    }

    private void addPrior() {
        Pose2 heading = new Pose2(0, 0, trials.problem.turn(edge));
        Pose2 then = heading.compose(paths.earlier(pose, value(DELAY), trials::relative));
        if (has(Row.Term.OFFSET)) {
            addPoint(ANTENNA_X, ANTENNA_Y, then.theta());
        }
        if (has(Row.Term.TURN)) {
            add(HEADING_OFFSET, 0, 0, 1);
        }
        if (paths.nearestTimedStep(pose) != NONE) {
            Pose2 at = then.compose(calibration.antenna(pose));
            Pose2 before = heading.compose(paths.earlier(pose, value(DELAY) + NUDGE, trials::relative))
                    .compose(calibration.antenna(pose));
            add(
                    DELAY,
                    (before.x() - at.x()) / NUDGE,
                    (before.y() - at.y()) / NUDGE,
                    Pose2.wrap(before.theta() - at.theta()) / NUDGE);
        }
    }

    private void addSensor(Pose2 seen) {
        add(SENSOR_X, -1, 0, 0);
        add(SENSOR_Y, 0, -1, 0);
        add(SENSOR_THETA, seen.y(), -seen.x(), -1);
    }

    /** The sensor at the far end. */
    private void addTarget() {
        addPoint(SENSOR_X, SENSOR_Y, trials.problem.turn(edge));
        add(SENSOR_THETA, 0, 0, 1);
    }

    private void addPoint(SteadyError forward, SteadyError left, double heading) {
        double cos = StrictMath.cos(heading);
        double sin = StrictMath.sin(heading);
        add(forward, cos, sin, 0);
        add(left, -sin, cos, 0);
    }

    private void addRanges(Pose2 seen) {
        double scale = value(RANGE_SCALE);
        double length = Geometry.length(seen);
        if ((has(Row.Term.RANGE) || has(Row.Term.OFFSET)) && length > 0) {
            add(RANGE_SCALE, seen.x() / scale, seen.y() / scale, 0);
            add(RANGE_OFFSET, seen.x() / (scale * length), seen.y() / (scale * length), 0);
        }
    }
}
