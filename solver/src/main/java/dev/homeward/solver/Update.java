package dev.homeward.solver;

import java.util.List;

/**
 * The result of one batch. Applying a map's updates in order gives its corrected trajectories.
 *
 * @param seq counts the map's batches from 1, without gaps
 * @param events how many events the map has been given so far, whatever became of them
 * @param iterations the Newton iterations of all solves in this batch; 0 if it left nothing to correct
 * @param cost the cost of the whole map after this batch, without robust weights; always finite
 * @param poses each pose that is new, retires, or lies over 1 mm or 1 mrad from where it was last published
 */
public record Update(
        String map,
        long seq,
        long events,
        Scope scope,
        Status status,
        int iterations,
        double cost,
        List<PoseEstimate> poses) {
    /** Which poses were free to move. */
    public enum Scope {
        WINDOW,
        MAP
    }

    /** How a solve ended, from best to worst. */
    public enum Status {
        CONVERGED,
        /** The result is usable, and the next batch carries on from it. */
        MAX_ITERATIONS,
        /** The result was discarded: the map keeps its last good estimate and tries again at the next batch. */
        DIVERGED
    }
}
