package dev.homeward.solver.internal.calibration;

import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.factor.PriorFactor;
import dev.homeward.solver.internal.graph.MeasurementTable;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.newton.Linearisation;
import dev.homeward.solver.internal.newton.Row;
import dev.homeward.solver.internal.search.Trials;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.ToDoubleBiFunction;

/** How far the residuals of one robot's priors repeat each other. A receiver's error drifts slowly, and a track can be bent to follow it. */
public final class Wander {
    private int readings;
    private double squares;
    private double products;
    private double[] last = new double[2];

    private Wander() {}

    /** By robot. {@code linearise} fills the term for a measurement, and returns its weight. */
    public static SortedMap<String, Wander> of(PoseGraph graph, ToDoubleBiFunction<Linearisation, Integer> linearise) {
        MeasurementTable measurements = graph.measurements();
        SortedMap<String, Wander> robots = new TreeMap<>();
        Linearisation term = new Linearisation(graph.options());
        for (int m = 0; m < measurements.size(); m++) {
            if (measurements.is(m, PriorFactor.KIND)
                    && Row.hasOffset(measurements.rows(), Row.LENGTH * m)
                    && linearise.applyAsDouble(term, m) >= Link.DISCOUNTED_BELOW) {
                robots.computeIfAbsent(graph.labels().name(measurements.to(m)).robot(), robot -> new Wander())
                        .add(term.information()
                                .spectrum()
                                .map(weight -> weight > 0 ? 1 / Math.sqrt(weight) : 0)
                                .times(term.gradient()));
            }
        }
        return robots;
    }

    /** By what factor wandering priors inflate a gain, in the median of the chosen robots, and at least 1. */
    public static double noise(Trials trials, Predicate<String> chosen) {
        double[] factors = of(
                        trials.graph,
                        (term, edge) -> trials.problem.loss(edge).weight(term.linearise(trials.problem, edge)))
                .entrySet()
                .stream()
                .filter(robot -> chosen.test(robot.getKey()))
                .mapToDouble(robot -> robot.getValue().factor() * robot.getValue().squares / robot.getValue().readings)
                .sorted()
                .toArray();
        return factors.length == 0 ? 1 : Math.max(1, factors[(factors.length - 1) / 2]);
    }

    /** A residual in units of its σ. */
    private void add(double[] residual) {
        readings += 2;
        squares += residual[0] * residual[0] + residual[1] * residual[1];
        products += residual[0] * last[0] + residual[1] * last[1];
        last = residual;
    }

    /** Of neighbours; 0 unless it is beyond doubt. */
    public double correlation() {
        double correlation = products / squares;
        return correlation > 0 && readings * correlation * correlation / 2 > Gate.GROSS ? correlation : 0;
    }

    /** A mean of many has this many times the variance that independent errors would give it. */
    public double factor() {
        return (1 + correlation()) / (1 - correlation());
    }
}
