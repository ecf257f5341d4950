package dev.homeward.solver.internal.calibration;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.internal.search.Trials;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** How far each robot's poses move. */
public final class Moves {
    private Moves() {}

    /** The root mean square of the distances of its free nodes. */
    public static Map<String, Double> byRobot(Trials trials, IntToDoubleFunction metres) {
        Map<String, Double> moves = IntStream.range(0, trials.problem.freeCount())
                .boxed()
                .filter(node -> trials.nodes.variable(node) != NONE
                        && trials.graph.variables().isPose(trials.nodes.variable(node)))
                .collect(Collectors.groupingBy(
                        node -> trials.graph
                                .labels()
                                .name(trials.nodes.variable(node))
                                .robot(),
                        TreeMap::new,
                        Collectors.averagingDouble(node -> metres.applyAsDouble(node) * metres.applyAsDouble(node))));
        moves.replaceAll((robot, square) -> Math.sqrt(square));
        return moves;
    }
}
