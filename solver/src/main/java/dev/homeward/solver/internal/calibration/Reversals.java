package dev.homeward.solver.internal.calibration;

import dev.homeward.solver.SteadyError;
import dev.homeward.solver.internal.newton.Springs;
import dev.homeward.solver.internal.search.Trials;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Finds where a robot must have backed up, though its odometry says forward: the steps that would fit far better if they were shorter. */
public final class Reversals {
    private static final int MOST = 64;

    /** Each of those found has been placed while the later ones still strained the map, and so is placed again. */
    private static final int ROUNDS = 4;

    /** An entry of the steps, and what shortening it has done to the pull of each. */
    @SuppressWarnings("ArrayRecordComponent") // They are not compared.
    private record Reversal(int entry, double[] relief) {}

    private final Slopes steps;
    private final Springs springs;
    private final double[] pulls;
    private final double[] curvatures;

    private Reversals(Slopes steps, Springs springs) {
        this.steps = steps;
        this.springs = springs;
        pulls = new double[steps.size()];
        curvatures = new double[steps.size()];
    }

    /** The steps that each gain more than the price, of the suspected robot that has most. */
    public static int[] find(Trials trials, Predicate<String> isSuspect, double price) {
        Springs springs = trials.algebra.springs().orElse(null);
        if (springs == null) {
            return new int[0];
        }
        List<Reversals> robots = Derivatives.of(trials).stream()
                .filter(slopes -> slopes.error == SteadyError.DISTANCE_SCALE && isSuspect.test(slopes.robot))
                .map(slopes -> new Reversals(slopes, springs))
                .toList();
        springs.probe((forces, probe) -> robots.forEach(robot -> robot.add(forces, probe)));
        return robots.stream()
                .map(robot -> robot.choose(price))
                .max(Comparator.comparingInt(found -> found.length))
                .orElse(new int[0]);
    }

    private void add(double[] forces, int probe) {
        for (int entry = 0; entry < steps.size(); entry++) {
            double pull = steps.pull(entry, forces);
            if (probe == 0) {
                pulls[entry] = pull;
            } else {
                curvatures[entry] += pull * pull / Springs.PROBES;
            }
        }
    }

    private int[] choose(double price) {
        Deque<Reversal> chosen = new ArrayDeque<>();
        for (int round = 0; round < ROUNDS; round++) {
            for (int left = chosen.size(); left > 0; left--) {
                relieve(chosen.remove(), -1);
                next(price).ifPresent(chosen::add);
            }
            while (chosen.size() < MOST && next(price).map(chosen::add).isPresent()) {}
        }
        return chosen.stream()
                .mapToInt(reversal -> steps.edge(reversal.entry()))
                .sorted()
                .distinct()
                .toArray();
    }

    /** The step that gains most, if it pays. It is shortened as far as that helps. */
    private Optional<Reversal> next(double price) {
        int best = IntStream.range(0, steps.size())
                .reduce((a, b) -> gain(b) > gain(a) ? b : a)
                .orElseThrow();
        if (!(gain(best) > price)) {
            return Optional.empty();
        }
        double[] forces = springs.noForces();
        steps.strain(best, best + 1, 1, springs, forces);
        springs.relax(forces);
        double amount = -pulls[best] / steps.pull(best, forces);
        Reversal reversal = new Reversal(
                best,
                IntStream.range(0, steps.size())
                        .mapToDouble(entry -> amount * steps.pull(entry, forces))
                        .toArray());
        relieve(reversal, 1);
        return Optional.of(reversal);
    }

    private void relieve(Reversal reversal, int sign) {
        Arrays.setAll(pulls, entry -> pulls[entry] + sign * reversal.relief()[entry]);
    }

    private double gain(int entry) {
        return pulls[entry] < 0 && curvatures[entry] > 0 ? pulls[entry] * pulls[entry] / (2 * curvatures[entry]) : 0;
    }
}
