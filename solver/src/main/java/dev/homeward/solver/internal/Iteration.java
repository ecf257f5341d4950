package dev.homeward.solver.internal;

/**
 * One Newton iteration. Costs are those of the terms that its solve holds, under their losses, at unit orientation vectors.
 *
 * @param trial 0 for the solve itself, and counted up each time that the guard against runaways starts it again
 * @param number from 1 in each trial
 * @param step the most that it changed a coordinate or an orientation
 * @param share of the Newton step that was taken; 0 if none was
 * @param damping the reduced solver's, or the bordered one's η_W
 * @param violation the largest |½(u·u − 1)| that it left
 */
public record Iteration(
        int trial,
        int number,
        double costBefore,
        double cost,
        double step,
        double share,
        Matrix matrix,
        double damping,
        double violation) {
    /** What gave the step. */
    public enum Matrix {
        EXACT,
        GAUSS_NEWTON,
        /** That of an earlier iteration, whose factor has already given the step. */
        REUSED,
        /** The bordered Hessian with η_W and η_A. */
        REGULARISED,
        /** None could be factorised. */
        NONE
    }

    public Iteration withCost(double after) {
        return new Iteration(trial, number, costBefore, after, step, share, matrix, damping, violation);
    }
}
