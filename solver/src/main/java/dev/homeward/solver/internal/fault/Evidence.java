package dev.homeward.solver.internal.fault;

import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.factor.OdometryFactor;
import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.newton.Linearisation;
import dev.homeward.solver.internal.newton.Row;
import dev.homeward.solver.internal.search.Trials;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** What a solved problem says of its edges, to first order: what each step strains by, and how noisy each kind of reading is. */
final class Evidence {
    /** The medians of χ²/2, by its degrees of freedom. */
    private static final double[] MEDIAN_COST = {0, 0.227, 0.693, 1.183};

    /** Their median is then good to 10 %. */
    private static final int SAMPLE = 200;

    /** What nothing else checks has only the tolerance of a live solve for a residual. */
    private static final double LEAST_REDUNDANCY = 1e-4;

    /** One term of one kind of measurement, and by what factor its variance exceeds the stated one. */
    record Level(Link.Kind kind, Row.Term term, double factor) {}

    private final Trials trials;
    private final double[] gains;
    private final List<Level> levels = new ArrayList<>();
    private double noise = 1;

    Evidence(Trials trials) {
        this.trials = trials;
        gains = new double[trials.problem.edgeCount()];
        if (!trials.algebra.posterior.invert()) {
            return;
        }
        Linearisation term = new Linearisation(trials.problem.options());
        int[] steps =
                trials.edges(edge -> trials.measurements.is(edge, OdometryFactor.KIND) && !trials.isShelved(edge));
        for (int step : steps) {
            gains[step] =
                    trials.algebra.posterior.omit(step, term, LEAST_REDUNDANCY).gain();
        }
        for (int link : trials.edges(
                edge -> !trials.measurements.isBackbone(edge) && trials.evaluation.cost(edge) > Gate.GROSS)) {
            gains[link] = trials.isShelved(link) ? trials.evaluation.cost(link) : contradiction(link, term);
        }
        noise = Math.max(1, median(Arrays.stream(steps).mapToDouble(step -> gains[step])) / MEDIAN_COST[3]);
        for (Link.Kind kind : Link.Kind.values()) {
            int[] ofKind = trials.edges(edge -> trials.measurements.kind(edge).shownAs() == kind
                    && trials.measurements.kind(edge).role().isOfARobot()
                    && !trials.isShelved(edge)
                    && trials.isWithinABody(edge));
            for (Row.Term part : Row.Term.values()) {
                measure(kind, part, ofKind, term);
            }
        }
    }

    /** A link's cost, with the map's uncertainty added to the noise of each term. Between near poses, any bearing is possible. */
    private double contradiction(int link, Linearisation term) {
        double[] rows = trials.measurements.rows();
        double largest = 0;
        for (Row.Term part : Row.Term.values()) {
            if (Row.has(part, rows, Row.LENGTH * link)) {
                double[] row = Row.only(part, rows, Row.LENGTH * link);
                double uncertainty = trials.algebra
                        .posterior
                        .omit(link, row, 0, term, LEAST_REDUNDANCY)
                        .uncertainty();
                largest = Math.max(largest, term.cost() / (1 + uncertainty / Row.readings(row, 0)));
            }
        }
        return largest;
    }

    private void measure(Link.Kind kind, Row.Term part, int[] edges, Linearisation term) {
        double[] rows = trials.measurements.rows();
        int[] having = Arrays.stream(edges)
                .filter(edge -> Row.has(part, rows, Row.LENGTH * edge))
                .toArray();
        // All steps of one loop share one misfit, and so make one sample.
        if (Math.min(having.length, trials.graph.totals().redundantReadings()) >= Source.SOME_LINKS) {
            int count = Math.min(having.length, SAMPLE);
            DoubleStream ratios = IntStream.range(0, count).mapToDouble(i -> {
                int edge = having[(int) ((long) i * having.length / count)];
                double[] row = Row.only(part, rows, Row.LENGTH * edge);
                return trials.algebra
                                .posterior
                                .omit(edge, row, 0, term, LEAST_REDUNDANCY)
                                .gain()
                        / MEDIAN_COST[Row.readings(row, 0)];
            });
            levels.add(new Level(kind, part, median(ratios)));
        }
    }

    /** Of a step, what the cost would fall by without it (Baarda's statistic). Of a gross link, what it would cost the map to give way. */
    double gain(int edge) {
        return gains[edge];
    }

    /** By what factor the steps' strain exceeds what noise explains, and at least 1. Any misfit of the map ends up there. */
    double noise() {
        return noise;
    }

    /** The same for the noisiest term of a kind. */
    double noise(Link.Kind kind) {
        return levels.stream()
                .filter(level -> level.kind() == kind)
                .mapToDouble(Level::factor)
                .reduce(1, Math::max);
    }

    List<Level> levels() {
        return levels;
    }

    static double median(DoubleStream values) {
        return quantile(values, 0.5);
    }

    static double quantile(DoubleStream values, double share) {
        double[] sorted = values.sorted().toArray();
        return sorted.length == 0 ? 0 : sorted[(int) (share * sorted.length)];
    }
}
