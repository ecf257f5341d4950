package dev.homeward.solver.internal;

import dev.homeward.solver.PoseId;

/**
 * A homing or closure measurement.
 *
 * @param weight from 0 to 1: what the robust loss leaves of it; 1 without {@code robust}
 */
public record Link(Kind kind, PoseId from, PoseId to, double weight) {
    /** Under this weight a measurement counts as discounted. For homing that is an error of about 5σ. */
    public static final double DISCOUNTED_BELOW = 0.25;

    public enum Kind {
        HOMING,
        CLOSURE
    }

    public boolean discounted() {
        return weight < DISCOUNTED_BELOW;
    }
}
