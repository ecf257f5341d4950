package dev.homeward.solver.internal.fault;

import dev.homeward.solver.Finding;
import dev.homeward.solver.internal.Found;
import dev.homeward.solver.internal.factor.PriorFactor;
import dev.homeward.solver.internal.graph.MeasurementTable;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.graph.VariableTable;
import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.newton.Linearisation;
import dev.homeward.solver.internal.newton.Row;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The finding of priors whose errors wander slowly. They move no pose far, but the map takes them for independent, and is overconfident. */
final class SharedNoise {
    /** Of the residuals of one robot's priors, each in units of its σ. */
    private static final class Sums {
        int count;
        double squares;
        double products;
        double lastX;
        double lastY;
    }

    private SharedNoise() {}

    static List<Found> findings(PoseGraph graph) {
        MeasurementTable measurements = graph.measurements();
        Map<String, Sums> robots = new TreeMap<>();
        Linearisation term = new Linearisation(graph.options());
        for (int m = 0; graph.options().covariance() && m < measurements.size(); m++) {
            if (measurements.is(m, PriorFactor.KIND)
                    && Row.hasOffset(measurements.rows(), Row.LENGTH * m)
                    && !measurements.isDiscounted(m)) {
                term.linearise(
                        graph.variables().numbers(),
                        VariableTable.STRIDE * measurements.from(m),
                        VariableTable.STRIDE * measurements.to(m),
                        measurements.rows(),
                        Row.LENGTH * m);
                double[] residual = term.information()
                        .spectrum()
                        .map(weight -> weight > 0 ? 1 / Math.sqrt(weight) : 0)
                        .times(term.gradient());
                Sums own = robots.computeIfAbsent(
                        graph.labels().name(measurements.to(m)).robot(), robot -> new Sums());
                own.count += 2;
                own.squares += residual[0] * residual[0] + residual[1] * residual[1];
                own.products += residual[0] * own.lastX + residual[1] * own.lastY;
                own.lastX = residual[0];
                own.lastY = residual[1];
            }
        }
        return robots.entrySet().stream()
                .flatMap(robot -> finding(robot.getKey(), robot.getValue()).stream())
                .toList();
    }

    /** With the correlation ρ of neighbours, a mean has (1 + ρ)/(1 − ρ) times the variance that independent errors would give it. */
    private static Optional<Found> finding(String robot, Sums sums) {
        double correlation = sums.products / sums.squares;
        double factor = (1 + correlation) / (1 - correlation);
        return factor > PoorFit.POOR_FACTOR && sums.count * correlation * correlation / 2 > Gate.GROSS
                ? Optional.of(Found.of(
                                Finding.Kind.POOR_FIT,
                                Words.format(
                                        "Successive priors of '%s' share their error: neighbours are correlated by %.2f. The published sigmas take them for independent, and can be %.0f times too small. Send one prior in %.0f.",
                                        robot, correlation, Math.sqrt(factor), factor))
                        .ofRobot(robot))
                : Optional.empty();
    }
}
