package dev.homeward.solver.internal.fault;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.internal.graph.MeasurementTable;
import dev.homeward.solver.internal.graph.Paths;
import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.newton.Problem;
import dev.homeward.solver.internal.placement.RigidFit;
import dev.homeward.solver.internal.placement.Tether;
import dev.homeward.solver.internal.search.Trials;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Moves a cut in the odometry to the step nearby that suits the links best. */
final class CutShift {
    /** How many steps before and after it are considered. */
    private static final int STEPS_AROUND = 100;

    private record Shift(int step, double gain) {}

    private final Trials trials;
    private final Paths paths;
    private final Problem problem;
    private final MeasurementTable measurements;

    CutShift(Trials trials) {
        this.trials = trials;
        paths = trials.graph.paths();
        problem = trials.problem;
        measurements = trials.measurements;
    }

    /** Returns the step that is cut in the end, with the problem solved. Where solves do not settle, a cut could go to and fro for ever. */
    int from(int step) {
        int cut = step;
        for (int last = NONE, left = STEPS_AROUND; cut != last && left > 0; left--) {
            last = cut;
            cut = moved(cut);
        }
        return cut;
    }

    private int moved(int step) {
        Shift earlier = walk(step, false, null);
        Shift later = walk(step, true, null);
        boolean forward = later.gain() >= earlier.gain();
        Shift best = forward ? later : earlier;
        if (best.step() == step) {
            return step;
        }
        double before = trials.score() + CutStep.price(trials, step);
        Trials.State back = trials.save();
        walk(step, forward, best);
        trials.setLoss(Loss.TRUSTED, step);
        CutStep.cut(trials, best.step());
        if (ClosureReview.solveAndReadmit(trials) && trials.score() + CutStep.price(trials, best.step()) < before) {
            return best.step();
        }
        back.restore();
        return step;
    }

    /**
     * Carries the poses beyond a cut over to its other side, one by one and by their odometry, and returns the new cut
     * that gains most. With a goal it stops there and leaves them moved.
     */
    private Shift walk(int from, boolean forward, @Nullable Shift goal) {
        Shift best = new Shift(from, 0);
        Problem.Checkpoint before = problem.checkpoint();
        double gain = 0;
        int step = from;
        for (int left = STEPS_AROUND; left > 0 && gain > -Gate.FAULT && (goal == null || step != goal.step()); left--) {
            int pose = forward ? paths.newerPose(step) : measurements.other(step, paths.newerPose(step));
            int next = forward ? paths.stepOutOf(pose) : paths.stepInto(pose);
            int node = trials.nodes.node(pose);
            if (next == NONE || trials.isShelved(next) || node >= problem.freeCount()) {
                break;
            }
            gain += scoreAt(pose, step);
            problem.setPose(
                    node,
                    problem.pose(trials.nodes.node(measurements.other(step, pose)))
                            .compose(paths.motionTo(step, pose)));
            settle(pose, next);
            gain -= scoreAt(pose, next);
            step = next;
            best = gain > best.gain() ? new Shift(step, gain) : best;
        }
        if (goal == null) {
            before.restore();
        }
        return best;
    }

    /** One step's noise in the heading can be many σ for a long link, so the pose gives way to its links. */
    private void settle(int pose, int cut) {
        List<Tether> tethers = new ArrayList<>();
        trials.graph.topology().forEachMeasurement(pose, m -> {
            if (m != cut) {
                tethers.add(trials.tether(m, measurements.from(m) == pose));
            }
        });
        if (tethers.size() > 1) {
            int node = trials.nodes.node(pose);
            problem.setPose(
                    node,
                    new RigidFit(tethers, true, problem.options()).nearest().apply(problem.pose(node)));
        }
    }

    /** Of the measurements at a pose, if {@code cut} is the one of its steps that is shelved. */
    private double scoreAt(int pose, int cut) {
        double[] sum = {0};
        trials.graph.topology().forEachMeasurement(pose, m -> {
            double cost = trials.graph.costAt(m, trials.relative(m));
            sum[0] += m == cut
                    ? CutStep.price(trials, m)
                    : measurements.isBackbone(m) ? cost : trials.score(m, cost, Gate.FAULT);
        });
        return sum[0];
    }
}
