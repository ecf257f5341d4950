package dev.homeward.solver.internal.newton;

/**
 * When a solve is done: once its next step would move no pose by more than {@code step} (metres or radians), or by
 * more than {@code shareOfMoved} of what its steps so far have moved one. It gives up after {@code mostIterations},
 * or the options' own limit if that is lower.
 */
public record Tolerance(double step, double shareOfMoved, int mostIterations) {
    /** For a result that will stand. */
    public static final Tolerance FINAL = new Tolerance(1e-6, 0, Integer.MAX_VALUE);

    /** For a result that later batches refine: half the movement that is worth publishing. */
    public static final Tolerance LIVE = new Tolerance(5e-4, 0.01, Integer.MAX_VALUE);

    /** For a start that is probably no better than what there is. */
    public static final Tolerance GLANCE = new Tolerance(5e-4, 0.01, 10);

    boolean isMet(double nextStep, double moved) {
        return nextStep <= Math.max(step, shareOfMoved * moved);
    }
}
