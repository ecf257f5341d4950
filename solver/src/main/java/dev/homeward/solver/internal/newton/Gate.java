package dev.homeward.solver.internal.newton;

/** The one test of significance that the estimator's decisions share. Costs are half of χ². */
public final class Gate {
    /** A correct measurement of three readings costs more than this once in a thousand times. */
    public static final double COST = 8;

    /** About 10σ. Nearer than this a solve finds its way to a link alone, so a rough start may be as far off. */
    public static final double FAR_OFF = 8 * COST;

    private Gate() {}
}
