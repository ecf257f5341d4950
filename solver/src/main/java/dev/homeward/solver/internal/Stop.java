package dev.homeward.solver.internal;

import dev.homeward.solver.Update;

/** Why a solve ended. */
public enum Stop {
    /** The next step would be within the tolerance. */
    SMALL_STEP(Update.Status.CONVERGED),
    /** What a step could gain is lost in rounding. */
    SMALL_GAIN(Update.Status.CONVERGED),
    /** The bordered solver's second rule. */
    SMALL_GRADIENT(Update.Status.CONVERGED),
    /**
     * One of the rules above was met without a bearing or distance that cannot settle: with it, its poses come too close
     * for it to count, and without it they part again.
     */
    WITHOUT_CLOSE_TERM(Update.Status.CONVERGED),
    ITERATION_CAP(Update.Status.MAX_ITERATIONS),
    /** No rule was met, and no step helps: the line search failed, or the solve ended above its start and went back. */
    STALLED(Update.Status.MAX_ITERATIONS),
    NOT_FINITE(Update.Status.DIVERGED),
    COST_ROSE(Update.Status.DIVERGED);

    public final Update.Status status;

    Stop(Update.Status status) {
        this.status = status;
    }
}
