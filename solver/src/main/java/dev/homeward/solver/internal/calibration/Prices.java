package dev.homeward.solver.internal.calibration;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.SteadyError;
import dev.homeward.solver.internal.graph.Calibration;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.newton.Gate;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;

/** What it takes to believe in a steady error. Costs are half of χ², as in {@link Gate}. */
public final class Prices {
    /** How large an error could well be, as a standard deviation. Any angle could, so theirs is 1. */
    private static final double USUAL_SCALE = 0.1;

    private static final double USUAL_DRIFT = 0.02;
    private static final double USUAL_METRES_OR_SECONDS = 0.5;

    /** The least that a term costs. The wheels' scale costs this much more, so they are trusted where nothing tells it from the sensor's. */
    private static final double TRIFLE = 0.5;

    /** The price of a field's first term in a map. */
    final double unit;

    /** What the map's first term costs beyond that. */
    final double first;

    private final int robots;

    /** A needless estimate does little harm, and a missing one much. A map that does not calibrate needs only what it would report. */
    public Prices(PoseGraph graph) {
        EstimatorOptions options = graph.options();
        robots = graph.roster().size();
        unit = options.calibrate() ? Gate.DOUBT : Gate.COST;
        first = options.calibrate() ? Gate.DOUBT : Gate.FAULT;
    }

    /** Of all that is estimated, with the sizes. */
    public double of(Collection<Calibration> all) {
        double price = 0;
        Map<String, Integer> ofField = new HashMap<>();
        for (Calibration robot : all) {
            for (Calibration.Term term : robot.terms()) {
                double fromRetired = term.value() - term.retired();
                price += of(
                                term,
                                robot,
                                term.since() > 0
                                        ? 0
                                        : ofField.merge(term.error().field(), 1, Integer::sum) - 1)
                        + (usualWeight(term.error()) * term.value() * term.value()
                                        + term.retiredWeight() * fromRetired * fromRetired)
                                / 2;
            }
        }
        return price > 0 ? first + price : 0;
    }

    /** Of one term, whatever its size. Robots are built alike, so a field costs less the more of them have it: k of n robots can be chosen in C(n, k) ways. */
    double of(Calibration.Term term, Calibration robot, int siblings) {
        return Math.max(
                        TRIFLE,
                        (siblings > 0 ? unit / 2 : unit)
                                + StrictMath.log(
                                        (double) Math.max(1, robots - siblings) / Math.min(robots, siblings + 1)))
                + (term.since() > 0 ? Gate.FAULT : 0)
                + (term.error() == SteadyError.DISTANCE_SCALE ? TRIFLE : 0)
                + (robot.stated().containsKey(term.error()) ? Gate.COST : 0);
    }

    /** Of any robots. */
    static boolean areSiblings(Calibration.Term a, Calibration.Term b) {
        return a.since() == 0
                && b.since() == 0
                && a.error().field().equals(b.error().field());
    }

    /** The inverse of the variance that an error has before any reading. */
    static double usualWeight(SteadyError error) {
        double sigma = switch (error) {
            case DISTANCE_SCALE, TURN_SCALE, RANGE_SCALE -> USUAL_SCALE;
            case TURN_DRIFT -> USUAL_DRIFT;
            case HEADING_OFFSET, SENSOR_THETA -> 1;
            default -> USUAL_METRES_OR_SECONDS;
        };
        return 1 / (sigma * sigma);
    }
}
