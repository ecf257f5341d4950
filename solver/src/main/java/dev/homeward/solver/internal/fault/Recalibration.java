package dev.homeward.solver.internal.fault;

import dev.homeward.solver.Finding;
import dev.homeward.solver.internal.Found;
import dev.homeward.solver.internal.calibration.Prices;
import dev.homeward.solver.internal.graph.Calibration;
import dev.homeward.solver.internal.search.Trials;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;

/** Other terms in the calibrations of some robots. It is the change from those before, so its price can be negative. */
final class Recalibration implements Explanation {
    private final Trials trials;
    final SortedMap<String, Calibration> before;
    final SortedMap<String, Calibration> after;

    /** From {@code before} to what the map has now. */
    Recalibration(Trials trials, SortedMap<String, Calibration> before) {
        this.trials = trials;
        this.before = before;
        after = trials.graph.calibrations().all();
    }

    @Override
    public String suspect() {
        return "calibration";
    }

    @Override
    public double price() {
        Prices prices = new Prices(trials.graph);
        return prices.of(after.values()) - prices.of(before.values());
    }

    @Override
    public boolean undo(List<Explanation> others) {
        boolean isNewest = trials.graph.calibrations().all().equals(after);
        if (isNewest) {
            trials.graph.calibrations().restore(before);
        }
        return isNewest;
    }

    /** Of the robot that it moves most. Only a tie shows it: the others come from the calibrations as they end. */
    @Override
    public Found describe() {
        return after.keySet().stream()
                .filter(robot -> !Objects.equals(before.get(robot), after.get(robot)))
                .max(Comparator.comparingDouble(
                        robot -> trials.graph.calibrations().of(robot).metres()))
                .map(robot -> Miscalibrated.describe(trials.graph, robot))
                .orElse(Found.of(Finding.Kind.MISCALIBRATED, "A steady error that was estimated is none."));
    }
}
