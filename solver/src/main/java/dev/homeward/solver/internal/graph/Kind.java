package dev.homeward.solver.internal.graph;

import dev.homeward.solver.internal.newton.Loss;

/** The kinds of measurement. */
public enum Kind {
    ODOMETRY(Loss.TRUSTED),
    CLOSURE(Loss.SCALED_COVARIANCE),
    HOMING(Loss.CAUCHY);

    final Loss robustLoss;

    Kind(Loss robustLoss) {
        this.robustLoss = robustLoss;
    }
}
