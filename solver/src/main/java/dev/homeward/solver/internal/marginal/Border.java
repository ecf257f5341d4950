package dev.homeward.solver.internal.marginal;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.factor.Summary;
import dev.homeward.solver.internal.factor.SurveyFactor;
import dev.homeward.solver.internal.graph.MeasurementTable;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.graph.Variable;
import dev.homeward.solver.internal.graph.VariableTable;
import dev.homeward.solver.internal.newton.Linearisation;
import dev.homeward.solver.internal.newton.Row;
import dev.homeward.solver.internal.sparse.IntList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** The variables of a {@link Front} as the map has them, and the relations that are possible between them. */
final class Border {
    private final PoseGraph graph;
    private final VariableTable variables;
    private final Front front;
    private final List<Pose2> poses;

    Border(PoseGraph graph, Front front) {
        this.graph = graph;
        this.front = front;
        variables = graph.variables();
        poses = IntStream.range(0, front.size())
                .mapToObj(slot -> variables.get(front.variable(slot)))
                .toList();
    }

    /** The map's origin stands for all of the world. */
    int variable(int slot) {
        return slot == NONE ? graph.origin() : front.variable(slot);
    }

    int firstWithHeading() {
        return IntStream.range(0, front.size())
                .filter(this::hasHeading)
                .findFirst()
                .orElse(NONE);
    }

    private boolean hasHeading(int slot) {
        return slot == NONE || variables.type(front.variable(slot)) != Variable.POINT;
    }

    /** Those between two of its variables, or between one of them and the world. No summary may lean on a survey, or on a link that ties nothing yet. */
    int[] measurementsWithin() {
        MeasurementTable measurements = graph.measurements();
        IntList within = new IntList();
        for (int slot = 0; slot < front.size(); slot++) {
            int variable = front.variable(slot);
            graph.topology().forEachMeasurement(variable, m -> {
                int other = measurements.other(m, variable);
                if (!graph.stretches().inOneBody(variable, other) || measurements.is(m, SurveyFactor.KIND)) {
                    return;
                }
                if (variables.isOfTheWorld(other)
                        ? isWorldLink(m, other)
                        : measurements.from(m) == variable && front.slot(other) != NONE) {
                    within.add(m);
                }
            });
        }
        return within.toArray();
    }

    /** A summary to a variable that was surveyed afterwards has no place among the relations, and is left alone. */
    private boolean isWorldLink(int m, int other) {
        return !graph.measurements().is(m, Summary.KIND) || variables.type(other) == Variable.ORIGIN;
    }

    Relation resume(int summary, Linearisation term) {
        MeasurementTable measurements = graph.measurements();
        int from = front.slot(measurements.from(summary));
        int to = front.slot(measurements.to(summary));
        boolean isDistance = Row.hasDistance(measurements.rows(), Row.LENGTH * summary);
        Relation relation = relation(from, to, isDistance ? 1 : readings(from, to));
        relation.resume(summary, measurements.rows(), term);
        return relation;
    }

    /** One for each pair that has no summary yet. It leads from the end with a heading, or else from the older. */
    List<Relation> candidates(List<Relation> summaries, boolean withWorld) {
        BitSet taken = new BitSet();
        summaries.forEach(summary -> taken.set(pair(summary.fromSlot, summary.toSlot)));
        List<Relation> candidates = new ArrayList<>();
        for (int a = withWorld ? NONE : 0; a < front.size(); a++) {
            for (int b = a + 1; b < front.size(); b++) {
                if (!taken.get(pair(a, b))) {
                    boolean forward = a == NONE
                            || (hasHeading(a) == hasHeading(b) ? front.variable(a) < front.variable(b) : hasHeading(a));
                    int from = forward ? a : b;
                    int to = forward ? b : a;
                    candidates.add(relation(from, to, readings(from, to)));
                }
            }
        }
        return candidates;
    }

    private int pair(int a, int b) {
        return (Math.min(a, b) + 1) * front.size() + Math.max(a, b);
    }

    private int readings(int from, int to) {
        return hasHeading(from) ? variables.type(front.variable(to)).freedoms : 1;
    }

    private Relation relation(int from, int to, int readings) {
        return new Relation(from, to, from == NONE ? Pose2.ORIGIN : poses.get(from), poses.get(to), readings);
    }
}
