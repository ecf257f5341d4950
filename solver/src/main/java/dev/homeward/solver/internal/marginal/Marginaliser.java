package dev.homeward.solver.internal.marginal;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.factor.Summary;
import dev.homeward.solver.internal.graph.Flag;
import dev.homeward.solver.internal.graph.MeasurementTable;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.graph.VariableTable;
import dev.homeward.solver.internal.newton.Linearisation;
import dev.homeward.solver.internal.newton.LocalTerm;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.newton.Row;
import dev.homeward.solver.internal.sparse.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Takes the retired variables out of a map. It eliminates connected runs of them exactly, for as long as their border
 * stays small, and then has the {@link Sparsifier} turn what the border has learnt into summaries. An instance serves
 * one sweep.
 */
public final class Marginaliser {
    /**
     * A run ends once it borders so many views and landmarks, as the work on a border grows with the cube of its size. A
     * border that only moves on with the robots may be wider: cut into pieces, it made σ up to 2.5 times too small.
     */
    private static final int MOST_IN_USE = 24;

    /** No border is wider. A variable with more neighbours waits for them to retire. If they never will, the rest are not told. */
    private static final int MOST_NEIGHBOURS = 96;

    /** Over a longer run, what the two ends know of each other would sink into rounding. */
    private static final int LONGEST_RUN = 2048;

    private final PoseGraph graph;
    private final VariableTable variables;
    private final MeasurementTable measurements;
    private final Linearisation term;
    private final List<Link> droppedDiscounts;
    private final Witnesses witnesses;
    private final BitSet gone = new BitSet();
    private final BitSet eliminated = new BitSet();

    /** The {@code needed} variables stay. The discounted measurements that go are added to the list. */
    public Marginaliser(PoseGraph graph, BitSet needed, List<Link> droppedDiscounts) {
        this.graph = graph;
        this.droppedDiscounts = droppedDiscounts;
        variables = graph.variables();
        measurements = graph.measurements();
        term = new Linearisation(graph.options());
        witnesses = new Witnesses(graph, needed);
    }

    /** Renumbers the graph, and leaves its multipliers out of date. Its total cost stays the same. Returns the variables' new numbers. */
    public int[] run() {
        witnesses.surplus.stream().forEach(this::drop);
        for (int variable = 0; variable < variables.size(); variable++) {
            if (isToGo(variable) && !waitsForNeighbours(variable)) {
                eliminateRunFrom(variable);
            }
        }
        for (int m = 0; m < measurements.size(); m++) {
            if (!gone.get(m) && tellsNothing(m)) {
                drop(m);
            }
        }
        return graph.compact(m -> !gone.get(m), witnesses.staying::get, witnesses.givenUp);
    }

    /** A fixed one stays for as long as measurements name it. */
    private boolean isToGo(int variable) {
        return variables.is(variable, Flag.RETIRED)
                && !variables.is(variable, Flag.FIXED)
                && !eliminated.get(variable)
                && !witnesses.staying.get(variable);
    }

    private boolean isLasting(int variable) {
        return variables.isLasting(variable) || witnesses.staying.get(variable);
    }

    private boolean tellsNothing(int m) {
        int from = measurements.from(m);
        int to = measurements.to(m);
        return isHeldForGood(from)
                && isHeldForGood(to)
                && (variables.is(from, Flag.RETIRED) || variables.is(to, Flag.RETIRED));
    }

    /** With an assumed origin, all that is fixed is let go together. */
    private boolean isHeldForGood(int variable) {
        return variables.isOfTheWorld(variable) || variables.is(variable, Flag.ASSUMED);
    }

    private boolean waitsForNeighbours(int variable) {
        int[] neighbours = neighbours(variable);
        return neighbours.length > MOST_NEIGHBOURS
                && Arrays.stream(neighbours)
                        .anyMatch(other -> isToGo(other)
                                ? neighbours(other).length <= MOST_NEIGHBOURS
                                : !isLasting(other) && !graph.isAwaitingItsRobot(other));
    }

    /** The measurements at a variable that are still there, its backbone first. */
    private int[] measurementsAt(int variable) {
        IntList backbone = new IntList();
        IntList links = new IntList();
        graph.topology().forEachMeasurement(variable, m -> {
            if (!gone.get(m)) {
                (measurements.isBackbone(m) ? backbone : links).add(m);
            }
        });
        for (int i = 0; i < links.size(); i++) {
            backbone.add(links.get(i));
        }
        return backbone.toArray();
    }

    private int[] neighbours(int variable) {
        return Arrays.stream(measurementsAt(variable))
                .filter(m -> graph.loss(m) != Loss.SHELVED)
                .map(m -> measurements.other(m, variable))
                .filter(other -> !variables.isOfTheWorld(other))
                .distinct()
                .toArray();
    }

    private void eliminateRunFrom(int first) {
        Front front = new Front(1 + MOST_NEIGHBOURS);
        int mostInUse = Math.max(MOST_IN_USE, neighbours(first).length * 3 / 2);
        Map<Integer, int[]> neighboursOf = new HashMap<>();
        boolean loose = false;
        for (int next = first, count = 0;
                next != NONE && count < LONGEST_RUN && inUse(front, first) < mostInUse;
                next = cheapestNext(front, neighboursOf), count++) {
            loose |= variables.is(next, Flag.LOOSE);
            eliminate(next, front);
        }
        if (front.size() > 0) {
            summarise(front);
            if (loose) {
                variables.mark(
                        IntStream.range(0, front.size())
                                .map(front::variable)
                                .max()
                                .orElseThrow(),
                        Flag.LOOSE);
            }
        }
    }

    /** Those that stay for good, or have outlived the run's first variable because they are still being named. */
    private long inUse(Front front, int first) {
        return IntStream.range(0, front.size())
                .map(front::variable)
                .filter(variable -> !isToGo(variable) && (isLasting(variable) || variable < first))
                .count();
    }

    /** The retired variable on the border that widens it least, or NONE if none fits. */
    private int cheapestNext(Front front, Map<Integer, int[]> neighboursOf) {
        int best = NONE;
        int fewest = front.capacity() - front.size();
        for (int slot = 0; slot < front.size(); slot++) {
            int candidate = front.variable(slot);
            if (isToGo(candidate)) {
                int added = 0;
                for (int other : neighboursOf.computeIfAbsent(candidate, this::neighbours)) {
                    added += eliminated.get(other) || front.slot(other) != NONE ? 0 : 1;
                }
                if (added < fewest || (added == fewest && (best == NONE || candidate < best))) {
                    best = candidate;
                    fewest = added;
                }
            }
        }
        return best;
    }

    private void eliminate(int variable, Front front) {
        int own = front.slotOrNew(variable);
        for (int m : measurementsAt(variable)) {
            int other = measurements.other(m, variable);
            boolean ofTheWorld = variables.isOfTheWorld(other);
            if (graph.loss(m) != Loss.SHELVED
                    && (ofTheWorld || front.slot(other) != NONE || front.size() < front.capacity())) {
                int theirs = ofTheWorld ? NONE : front.slotOrNew(other);
                boolean leadsAway = measurements.from(m) == variable;
                front.add(leadsAway ? own : theirs, leadsAway ? theirs : own, term, linearise(m));
            }
            drop(m);
        }
        front.eliminate(own);
        eliminated.set(variable);
    }

    /** Returns the weight that its loss leaves it. */
    private double linearise(int m) {
        return graph.loss(m)
                .weight(term.linearise(
                        variables.numbers(),
                        VariableTable.STRIDE * measurements.from(m),
                        VariableTable.STRIDE * measurements.to(m),
                        measurements.rows(),
                        Row.LENGTH * m));
    }

    private void drop(int m) {
        book(m, 1);
        gone.set(m);
        if (measurements.isDiscounted(m)) {
            droppedDiscounts.add(graph.labels().link(m));
        }
    }

    /** Moves a measurement's cost to the totals of what is gone, or with −1 back. */
    private void book(int m, int sign) {
        LocalTerm evaluated = graph.evaluate(m);
        graph.totals().drop(sign * evaluated.cost(), sign * evaluated.cost(graph.loss(m)));
    }

    private void summarise(Front front) {
        Border border = new Border(graph, front);
        Front context = front.blank();
        List<Relation> summaries = new ArrayList<>();
        for (int m : border.measurementsWithin()) {
            if (!gone.get(m)) {
                double weight = linearise(m);
                if (measurements.is(m, Summary.KIND)) {
                    summaries.add(border.resume(m, term));
                    drop(m);
                } else if (weight > 0) {
                    context.add(front.slot(measurements.from(m)), front.slot(measurements.to(m)), term, weight);
                }
            }
        }
        boolean floats = !front.touchesWorld
                && !context.touchesWorld
                && summaries.stream().allMatch(summary -> summary.fromSlot != NONE);
        Sparsifier sparsifier = new Sparsifier(front, context, summaries, floats ? border.firstWithHeading() : NONE);
        sparsifier.choose(border.candidates(summaries, !floats)).forEach(relation -> store(relation, border));
    }

    private void store(Relation relation, Border border) {
        double[] row = relation.toRow(graph.options().gamma());
        int m = relation.measurement;
        if (m == NONE) {
            m = measurements.size();
            graph.addSummary(border.variable(relation.fromSlot), border.variable(relation.toSlot), row);
        } else {
            measurements.setRow(m, row);
            gone.clear(m);
        }
        book(m, -1);
    }
}
