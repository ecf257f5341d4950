package dev.homeward.solver.internal.fault;

import dev.homeward.solver.Finding;
import dev.homeward.solver.internal.Found;
import dev.homeward.solver.internal.calibration.Wander;
import dev.homeward.solver.internal.graph.MeasurementTable;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.graph.VariableTable;
import dev.homeward.solver.internal.newton.Row;
import java.util.List;

/** The finding of priors whose errors {@link Wander}. They move no pose far, but the map takes them for independent, and is overconfident. */
final class SharedNoise {
    private SharedNoise() {}

    static List<Found> findings(PoseGraph graph) {
        MeasurementTable measurements = graph.measurements();
        return Wander.of(graph, (term, m) -> {
                    term.linearise(
                            graph.variables().numbers(),
                            VariableTable.STRIDE * measurements.from(m),
                            VariableTable.STRIDE * measurements.to(m),
                            measurements.rows(),
                            Row.LENGTH * m);
                    return measurements.weight(m);
                })
                .entrySet()
                .stream()
                .filter(robot -> robot.getValue().factor() > PoorFit.POOR_FACTOR)
                .map(robot -> describe(robot.getKey(), robot.getValue()))
                .toList();
    }

    private static Found describe(String robot, Wander wander) {
        return Found.of(
                        Finding.Kind.POOR_FIT,
                        Words.format(
                                "Successive priors of '%s' share their error: neighbours are correlated by %.2f. The published sigmas take them for independent, and can be %.0f times too small. Send one prior in %.0f.",
                                robot, wander.correlation(), Math.sqrt(wander.factor()), wander.factor()))
                .ofRobot(robot);
    }
}
