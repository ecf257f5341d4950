package dev.homeward.solver.internal.fault;

import dev.homeward.solver.Finding;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.Found;
import dev.homeward.solver.internal.calibration.Reversals;
import dev.homeward.solver.internal.calibration.Wander;
import dev.homeward.solver.internal.factor.OdometryFactor;
import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.search.Trials;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A robot's odometry reads reversing as forward. The links show about where, but not at which steps, so it is not mended. */
final class Unsigned implements Explanation {
    /** Fewer are no habit, and are left to be found as slips. */
    private static final int FEWEST = 6;

    private final Trials trials;

    /** One step of each reversal. They are shelved. */
    private final int[] steps;

    private final double price;

    private Unsigned(Trials trials, int[] steps) {
        this.trials = trials;
        this.steps = steps;
        price = (Gate.FAULT + Gate.DOUBT * steps.length)
                * Wander.noise(trials, start(trials, steps[0]).robot()::equals);
    }

    static List<Explanation> tryOut(Trials trials, Evidence evidence) {
        Set<String> strained = new HashSet<>();
        Set<String> signed = new HashSet<>();
        for (int step : trials.edges(edge -> trials.measurements.is(edge, OdometryFactor.KIND))) {
            Pose2 motion = trials.graph.paths().motion(step);
            if (motion.x() < 0 && trials.graph.costAt(step, new Pose2(0, motion.y(), motion.theta())) > Gate.FAULT) {
                signed.add(start(trials, step).robot());
            }
            if (evidence.gain(step) > Gate.FAULT) {
                strained.add(start(trials, step).robot());
            }
        }
        strained.removeAll(signed);
        int[] steps = strained.isEmpty() ? new int[0] : Reversals.find(trials, strained::contains, Gate.DOUBT);

        if (steps.length < FEWEST) {
            return List.of();
        }
        Arrays.stream(steps).forEach(step -> CutStep.cut(trials, step));
        return trials.solve()
                        && Arrays.stream(steps)
                                        .filter(step -> trials.relative(step).x() < 0)
                                        .count()
                                >= FEWEST
                ? List.of(new Unsigned(trials, steps))
                : List.of();
    }

    private static PoseId start(Trials trials, int step) {
        return trials.graph.labels().name(trials.measurements.from(step));
    }

    @Override
    public String suspect() {
        return "odometry " + start(trials, steps[0]).robot();
    }

    @Override
    public double price() {
        return price;
    }

    @Override
    public boolean undo(List<Explanation> others) {
        trials.setLoss(Loss.TRUSTED, steps);
        return true;
    }

    @Override
    public boolean canBeMended() {
        return false;
    }

    @Override
    public Found describe() {
        return Words.during(
                trials,
                Found.of(
                        Finding.Kind.SLIP,
                        Words.format(
                                "The odometry of '%s' never goes backwards, but the other measurements show that the robot did, %d times, first at about pose %d. Check that its encoders tell the direction: reversing has a negative dx.",
                                start(trials, steps[0]).robot(),
                                steps.length,
                                start(trials, steps[0]).id())),
                steps);
    }
}
