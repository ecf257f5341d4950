package dev.homeward.solver.internal.newton;

/** The one test of significance that the estimator's decisions share. Costs are half of χ². */
public final class Gate {
    /** A correct measurement of three readings costs more than this once in a thousand times. */
    public static final double COST = 8;

    private Gate() {}
}
