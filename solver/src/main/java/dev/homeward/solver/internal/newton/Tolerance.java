package dev.homeward.solver.internal.newton;

/**
 * When a solve is done: once its next step would move no pose by more than {@code step} (metres or radians), or by
 * more than {@code shareOfMoved} of what its steps so far have moved one.
 */
public record Tolerance(double step, double shareOfMoved) {
    /** For a result that will stand. */
    public static final Tolerance FINAL = new Tolerance(1e-6, 0);

    /** For a result that later batches refine: half the movement that is worth publishing. */
    public static final Tolerance LIVE = new Tolerance(5e-4, 0.01);

    boolean isMet(double nextStep, double moved) {
        return nextStep <= Math.max(step, shareOfMoved * moved);
    }
}
