package dev.homeward.solver.internal.calibration;

import dev.homeward.solver.SteadyError;
import dev.homeward.solver.internal.graph.Calibration;
import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.newton.Springs;
import dev.homeward.solver.internal.search.Trials;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The columns that are worth a back-substitution each. Probes of noise tell that for all robots and all times at once. */
final class Shortlist {
    /** All that eight robots could have. The others take their turn, as their promise grows while they wait. */
    private static final int MOST = 96;

    /** So many readings before a change and after it tell it from a slip. */
    private static final int FEWEST_BESIDE_A_CHANGE = 24;

    private Shortlist() {}

    /** Unless it {@code searches}, only those of the fields that have one. Only a map that calibrates looks for changes. */
    static List<Column> of(Trials trials, Springs springs, double noise, boolean searches) {
        boolean changes = searches && trials.graph.options().calibrate();
        List<Screen> screens = Derivatives.of(trials).stream()
                .filter(slopes -> searches
                        || trials.graph.calibrations().of(slopes.robot).sigmas().containsKey(slopes.error))
                .map(slopes -> new Screen(
                        slopes, trials.graph.calibrations().of(slopes.robot).terms(slopes.error)))
                .toList();
        if (searches || screens.size() > MOST) {
            springs.probe((forces, probe) -> screens.forEach(screen -> screen.add(forces, probe)));
        }
        List<Column> all = screens.stream()
                .flatMap(screen -> screen.columns(changes, noise))
                .toList();
        // Probes are rough, and small errors of several robots may pay the first price together.
        Prices prices = new Prices(trials.graph);
        List<Column> suspects = all.stream()
                .filter(column -> column.isHeld()
                        || 2 * column.promise() > prices.first + prices.of(column.term(), Calibration.NOMINAL, 0))
                .toList();
        Set<String> robots = suspects.stream().map(Column::robot).collect(Collectors.toSet());
        Set<SteadyError> errors =
                suspects.stream().map(column -> column.term().error()).collect(Collectors.toSet());
        // One robot's wheels can stand in for the others' sensors, so a small fleet is weighed as a whole.
        return all.stream()
                .filter(column -> robots.contains(column.robot())
                        || (all.size() <= MOST
                                ? !suspects.isEmpty()
                                : errors.contains(column.term().error()) && column.promise() > 1))
                .sorted(Comparator.comparingDouble(column -> -column.promise() - (column.isHeld() ? Gate.DOUBT : 0)))
                .limit(MOST)
                .toList();
    }

    /** For each entry of some slopes, the gradient by a term from there on, and what noise makes of it. */
    private static final class Screen {
        private final Slopes slopes;
        private final List<Calibration.Term> held;

        /** Where the newest held term starts. It would give way to a new one, so only what it cannot do counts. */
        private final int rival;

        private final double[] gradient;
        private final double[] squares;
        private final double[] withRival;

        Screen(Slopes slopes, List<Calibration.Term> held) {
            this.slopes = slopes;
            this.held = held;
            rival = slopes.entryAt(
                    held.stream().mapToInt(Calibration.Term::since).max().orElse(Calibration.NOW));
            gradient = new double[slopes.size() + 1];
            squares = new double[gradient.length];
            withRival = new double[gradient.length];
        }

        void add(double[] forces, int probe) {
            double ofRival = slopes.pullFrom(rival, forces);
            double sum = 0;
            for (int entry = slopes.size() - 1; entry >= 0; entry--) {
                sum += slopes.pull(entry, forces);
                if (probe == 0) {
                    gradient[entry] = sum;
                } else {
                    squares[entry] += sum * sum / Springs.PROBES;
                    withRival[entry] += sum * ofRival / Springs.PROBES;
                }
            }
        }

        Stream<Column> columns(boolean changes, double noise) {
            Stream.Builder<Column> columns = Stream.builder();
            for (Calibration.Term term : held) {
                int first = slopes.entryAt(term.since());
                columns.add(new Column(slopes, first, term, true, gain(gradient[first], squares[first]) / noise));
            }
            if (held.stream().noneMatch(term -> term.since() == 0)) {
                columns.add(fresh(0, 0, noise));
            }
            int best = 0;
            for (int entry = FEWEST_BESIDE_A_CHANGE;
                    changes && entry + FEWEST_BESIDE_A_CHANGE <= slopes.size();
                    entry++) {
                best = entry != rival
                                && slopes.pose(entry - 1) < slopes.pose(entry)
                                && gainBesideRival(entry) > gainBesideRival(best)
                        ? entry
                        : best;
            }
            Column change = fresh(best, slopes.pose(best), noise);
            if (best > 0
                    && change.promise() > (rival > 0 && !held.isEmpty() ? 1 : Gate.COST)
                    && held.stream()
                            .noneMatch(term -> term.since() == change.term().since())) {
                columns.add(change);
            }
            return columns.build();
        }

        private Column fresh(int first, int since, double noise) {
            return new Column(
                    slopes, first, Calibration.Term.of(slopes.error, since, 0), false, gainBesideRival(first) / noise);
        }

        private double gainBesideRival(int entry) {
            double share = squares[rival] > 0 ? withRival[entry] / squares[rival] : 0;
            return gain(gradient[entry] - share * gradient[rival], squares[entry] - share * withRival[entry]);
        }

        private double gain(double itsGradient, double curvature) {
            return itsGradient * itsGradient / (2 * (Math.max(0, curvature) + Prices.usualWeight(slopes.error)));
        }
    }
}
