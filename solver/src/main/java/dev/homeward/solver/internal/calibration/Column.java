package dev.homeward.solver.internal.calibration;

import dev.homeward.solver.internal.graph.Calibration;
import dev.homeward.solver.internal.newton.Springs;

/**
 * A term that one robot's calibration has, or could have.
 *
 * @param first the entry of the slopes from which on it acts
 * @param isHeld whether the calibration has it
 * @param promise what it would gain alone, roughly
 */
record Column(Slopes slopes, int first, Calibration.Term term, boolean isHeld, double promise) {
    String robot() {
        return slopes.robot;
    }

    double pull(double[] forces) {
        return slopes.pullFrom(first, forces);
    }

    void strain(double amount, Springs springs, double[] forces) {
        slopes.strain(first, slopes.size(), amount, springs, forces);
    }
}
