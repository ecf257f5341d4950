package dev.homeward.solver.internal;

import dev.homeward.solver.Update;

/**
 * One run of the Newton solver.
 *
 * @param gaussNewtonFallbacks iterations whose exact matrix was not positive definite
 * @param lineSearchSteps how often a step had to be shortened
 * @param gradientNorm the Euclidean norm of the gradient along the constraints, at the last linearisation
 */
public record SolveReport(
        Update.Scope scope,
        Stop stop,
        int iterations,
        int gaussNewtonFallbacks,
        int lineSearchSteps,
        double gradientNorm) {
    public Update.Status status() {
        return stop.status;
    }
}
