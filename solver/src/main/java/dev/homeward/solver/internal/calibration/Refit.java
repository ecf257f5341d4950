package dev.homeward.solver.internal.calibration;

import dev.homeward.solver.SteadyError;
import dev.homeward.solver.internal.Geometry;
import dev.homeward.solver.internal.graph.Calibration;
import dev.homeward.solver.internal.graph.Calibrations;
import dev.homeward.solver.internal.newton.Springs;
import dev.homeward.solver.internal.search.Trials;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** One Gauss-Newton step on the calibrations of a solved map, with the poses eliminated. It may add terms and drop others. */
public final class Refit {
    /** The stated noise counts as so many readings. */
    private static final int SOME_READINGS = 20;

    /** A scale near 0 would make the readings count for nothing, and so explain any contradiction. A radius for a diameter is within this. */
    private static final double LEAST_SCALE = 0.4;

    private final Trials trials;
    private final Springs springs;
    private final List<Column> columns;

    /** The map's variance factor, and at least 1. */
    public final double noise;

    /** What the step is predicted to gain, in units of that noise and without prices. */
    public final double gain;

    private final Subset chosen;

    /** Empty if no robot is under suspicion, or the matrix is singular. It changes nothing. Unless it {@code searches}, it adds no field. */
    public static Optional<Refit> of(Trials trials, boolean searches) {
        // An error that is not fitted yet correlates the residuals too, so a search cannot go by that.
        double wander = searches
                ? 1
                : Wander.noise(
                        trials,
                        robot -> !trials.graph.calibrations().of(robot).terms().isEmpty());
        double noise = Math.max(wander, trials.varianceFactor(1, SOME_READINGS));
        return trials.algebra
                .springs()
                .flatMap(springs -> {
                    List<Column> columns = Shortlist.of(trials, springs, noise, searches);
                    return columns.isEmpty()
                            ? Optional.empty()
                            : Optional.of(new Refit(trials, springs, columns, noise));
                })
                .filter(refit -> Double.isFinite(refit.gain));
    }

    private Refit(Trials trials, Springs springs, List<Column> columns, double noise) {
        this.trials = trials;
        this.springs = springs;
        this.columns = columns;
        this.noise = noise;
        double[][] matrix = borderedMatrix();
        int size = columns.size();
        double present = 0;
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < size; j++) {
                present += term(i).value() * matrix[i][j] * term(j).value() / 2;
            }
            present -= matrix[i][size] * term(i).value();
        }
        Subset none = new Subset(matrix);
        Subset held = none.with(column -> columns.get(column).isHeld());
        chosen = new Choice(columns, trials.graph).best(none, held);
        gain = present - chosen.minimum();
    }

    private Calibration.Term term(int column) {
        return columns.get(column).term();
    }

    /** The cost as ½ tᵀA t − bᵀt of the terms' values t: the Schur complement S about the present ones, and what was known before. */
    private double[][] borderedMatrix() {
        int size = columns.size();
        double[][] matrix = new double[size + 1][size + 1];
        double[] forces = springs.forces();
        springs.relax(forces);
        double[] b = matrix[size];
        for (int i = 0; i < size; i++) {
            b[i] = -columns.get(i).pull(forces) / noise;
        }
        for (int j = 0; j < size; j++) {
            Arrays.fill(forces, 0);
            columns.get(j).strain(1, springs, forces);
            springs.relax(forces);
            for (int i = 0; i <= j; i++) {
                matrix[i][j] = matrix[j][i] = columns.get(i).pull(forces) / noise;
            }
        }
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < size; j++) {
                b[i] += matrix[i][j] * term(j).value();
            }
            matrix[i][i] += Prices.usualWeight(term(i).error()) + term(i).retiredWeight();
            matrix[i][size] = b[i] += term(i).retiredWeight() * term(i).retired();
        }
        return matrix;
    }

    /** Whether it adds a term or drops one. */
    public boolean changesTerms() {
        return IntStream.range(0, columns.size())
                .anyMatch(column -> chosen.has(column) != columns.get(column).isHeld());
    }

    /** Changes the map's calibrations, and moves the problem's poses as predicted. */
    public void apply() {
        Calibrations calibrations = trials.graph.calibrations();
        Subset wider = chosen.with(column -> term(column).since() == 0
                && chosen.members()
                        .anyMatch(member -> isOfOneField(member, column)
                                && term(member).error() != term(column).error()));
        double[] forces = springs.forces();
        Map<String, Calibration> changed = new TreeMap<>();
        for (int column = 0; column < columns.size(); column++) {
            Calibration.Term term = term(column);
            Calibration robot = changed.computeIfAbsent(columns.get(column).robot(), calibrations::of);
            double least = term.error().nominal() == 1
                    ? term.value()
                            + LEAST_SCALE
                            - Math.min(
                                    robot.value(term.error(), term.since()), robot.value(term.error(), Calibration.NOW))
                    : Double.NEGATIVE_INFINITY;
            double value = chosen.has(column) ? Math.max(least, chosen.value(column)) : 0;
            columns.get(column).strain(value - term.value(), springs, forces);
            List<Calibration.Term> terms = new ArrayList<>(robot.terms());
            terms.remove(term);
            if (chosen.has(column)) {
                terms.add(term.with(value));
            }
            terms.sort(Comparator.comparing(Calibration.Term::error).thenComparing(Calibration.Term::since));
            changed.put(columns.get(column).robot(), robot.estimating(terms, Map.of()));
        }
        changed.replaceAll((robot, calibration) -> calibration.estimating(calibration.terms(), sigmas(robot, wider)));
        if (trials.graph.options().calibrate()) {
            noteMoves(changed);
        }
        trials.problem.move(springs.relax(forces));
        calibrations.put(changed);
        trials.evaluation.afresh(trials.problem);
    }

    /** How far the poses would move without the terms. One that was learnt early has moved them little so far, but saves more as the map grows. */
    private void noteMoves(Map<String, Calibration> changed) {
        double[] forces = springs.noForces();
        chosen.members().forEach(column -> columns.get(column).strain(chosen.value(column), springs, forces));
        double[] step = springs.relax(forces);
        Moves.byRobot(trials, node -> Geometry.length(step[3 * node], step[3 * node + 1]))
                .forEach((robot, metres) -> changed.computeIfPresent(
                        robot, (same, own) -> own.terms().isEmpty() ? own : own.having(metres)));
    }

    private boolean isOfOneField(int a, int b) {
        return columns.get(a).robot().equals(columns.get(b).robot())
                && term(a).error().field().equals(term(b).error().field());
    }

    /** Of the sum of each error's terms. A field's other numbers are free in the subset, as their being nominal is no more certain. */
    private Map<SteadyError, Double> sigmas(String robot, Subset subset) {
        int[] own = subset.members()
                .filter(column -> columns.get(column).robot().equals(robot))
                .toArray();
        Map<SteadyError, Double> sigmas = new EnumMap<>(SteadyError.class);
        for (int a : own) {
            for (int b : own) {
                sigmas.merge(
                        term(a).error(), term(a).error() == term(b).error() ? subset.covariance(a, b) : 0, Double::sum);
            }
        }
        sigmas.replaceAll((error, variance) -> Math.sqrt(Math.abs(variance)));
        return sigmas;
    }
}
