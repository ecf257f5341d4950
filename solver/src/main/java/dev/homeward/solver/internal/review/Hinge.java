package dev.homeward.solver.internal.review;

import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.newton.Linearisation;
import dev.homeward.solver.internal.newton.Posterior;
import dev.homeward.solver.internal.newton.Problem;
import java.util.DoubleSummaryStatistics;
import org.jspecify.annotations.Nullable;

/**
 * A closure that the map's shape hangs on: no other agrees with it, the odometry only just allows it, and without it
 * its ends would part by a good share of the map. No review can tell whether it is true, so people are told of it.
 *
 * @param digest of its event
 * @param metres how far its ends would part
 */
public record Hinge(long digest, double metres) {
    private static final double SHARE_OF_MAP = 0.1;

    /** For the tolerance of a flush. */
    private static final double LEAST_REDUNDANCY = 1e-8;

    /** The worst one of a map that has just been flushed, or null. */
    static @Nullable Hinge find(Trials trials) {
        ClosureSupport support = new ClosureSupport(trials.graph);
        int[] lone = support.closures()
                .filter(closure -> !trials.isDiscounted(closure)
                        && support.supporters(closure, 1).findAny().isEmpty())
                .toArray();
        if (lone.length == 0 || !trials.algebra.posterior.invert()) {
            return null;
        }
        Linearisation term = new Linearisation(trials.graph.options());
        double most = SHARE_OF_MAP * width(trials.problem);
        Hinge worst = null;
        for (int closure : lone) {
            Posterior.Omission without = trials.algebra.posterior.omit(closure, term, LEAST_REDUNDANCY);
            if (without.gain() > Gate.COST / 2 && without.metres() > most) {
                most = without.metres();
                worst = new Hinge(trials.measurements.digest(closure), most);
            }
        }
        return worst;
    }

    private static double width(Problem problem) {
        DoubleSummaryStatistics x = new DoubleSummaryStatistics();
        DoubleSummaryStatistics y = new DoubleSummaryStatistics();
        for (int node = 0; node < problem.freeCount(); node++) {
            x.accept(problem.poses()[Problem.POSE * node]);
            y.accept(problem.poses()[Problem.POSE * node + 1]);
        }
        return Math.max(x.getMax() - x.getMin(), y.getMax() - y.getMin());
    }
}
