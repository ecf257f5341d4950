package dev.homeward.solver.internal.calibration;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.SteadyError;
import dev.homeward.solver.internal.graph.Calibration;
import dev.homeward.solver.internal.graph.Calibrations;
import dev.homeward.solver.internal.graph.PoseGraph;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Chooses the columns that gain most for their {@link Prices}. Errors stand in for each other, so it descends from several starts. */
final class Choice {
    private final List<Column> columns;
    private final Calibrations calibrations;
    private final Prices prices;

    /** Per column, the others of its field. */
    private final int[][] siblings;

    /** Per column, how many terms of its field are not among the columns. */
    private final int[] others;

    /** Whether a term that is not among the columns has paid the first price. */
    private final boolean paid;

    Choice(List<Column> columns, PoseGraph graph) {
        this.columns = columns;
        calibrations = graph.calibrations();
        prices = new Prices(graph);
        siblings = IntStream.range(0, columns.size())
                .mapToObj(own -> IntStream.range(0, columns.size())
                        .filter(other -> other != own && Prices.areSiblings(term(other), term(own)))
                        .toArray())
                .toArray(int[][]::new);
        List<Calibration.Term> outside = calibrations.all().values().stream()
                .flatMap(robot -> robot.terms().stream())
                .collect(Collectors.toCollection(ArrayList::new));
        columns.stream().filter(Column::isHeld).forEach(column -> outside.remove(column.term()));
        others = columns.stream()
                .mapToInt(column -> (int) outside.stream()
                        .filter(term -> Prices.areSiblings(term, column.term()))
                        .count())
                .toArray();
        paid = !outside.isEmpty();
    }

    private Calibration.Term term(int column) {
        return columns.get(column).term();
    }

    /** What retired measurements have shown is not put to the test again. */
    private boolean isFinal(int column) {
        return term(column).retiredWeight() > 0;
    }

    /** Returns {@code held} unless another is clearly better. */
    Subset best(Subset none, Subset held) {
        Subset least = none.with(this::isFinal);
        Subset best = better(better(held, least), descend(held.copy(), NONE));
        best = better(best, descend(least.with(column -> term(column).since() == 0), NONE));
        for (SteadyError error : SteadyError.values()) {
            best = better(
                    best,
                    descend(
                            least.with(column ->
                                    term(column).since() == 0 && term(column).error() == error),
                            NONE));
        }
        for (int column : best.members().filter(member -> !isFinal(member)).toArray()) {
            if (best.has(column)) {
                Subset without = best.copy();
                without.toggle(column);
                best = better(best, descend(descend(without, column), NONE));
            }
        }
        return best;
    }

    private Subset better(Subset present, Subset other) {
        return total(other) < total(present) - 1 ? other : present;
    }

    private double total(Subset subset) {
        return subset.minimum()
                + (paid || subset.members().findAny().isPresent() ? prices.first : 0)
                + subset.members()
                        .mapToDouble(column -> price(column, other -> other < column && subset.has(other)))
                        .reduce(0, Double::sum);
    }

    private double price(int column, IntPredicate beside) {
        int count = others[column];
        for (int other : siblings[column]) {
            count += beside.test(other) ? 1 : 0;
        }
        return prices.of(term(column), calibrations.of(columns.get(column).robot()), count);
    }

    private Subset descend(Subset subset, int barred) {
        for (int left = 2 * columns.size(); left > 0; left--) {
            int best = NONE;
            double lowest = 0;
            for (int column = 0; column < columns.size(); column++) {
                double change =
                        subset.changeByToggling(column) + (subset.has(column) ? -1 : 1) * price(column, subset::has);
                if (change < lowest && column != barred && !isFinal(column)) {
                    best = column;
                    lowest = change;
                }
            }
            if (best == NONE) {
                break;
            }
            subset.toggle(best);
        }
        return subset;
    }
}
