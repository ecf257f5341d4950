package dev.homeward.solver.internal.newton;

/** The levels of significance that the estimator's decisions share. Costs are half of χ². */
public final class Gate {
    /** A correct measurement of three readings costs more than this once in a thousand times. */
    public static final double COST = 8;

    /** The same, once in twenty times. */
    public static final double DOUBT = COST / 2;

    /**
     * The least that it takes to believe in a fault, and so the most that one closure counts for. Real errors have heavy tails, so it
     * is two gates. Checked on clean and faulty random sites.
     */
    public static final double FAULT = 2 * COST;

    /** 8σ. Honest noise is discounted now and then, but was never this far off on a clean random site. */
    public static final double GROSS = 4 * COST;

    /** About 10σ. Nearer than this a solve finds its way to a link alone, so a rough start may be as far off. */
    public static final double FAR_OFF = 8 * COST;

    private Gate() {}
}
