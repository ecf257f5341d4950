package dev.homeward.solver.internal.estimator;

import dev.homeward.solver.internal.newton.Algebra;
import dev.homeward.solver.internal.newton.Evaluation;
import dev.homeward.solver.internal.newton.Problem;

/** What a map needs only while it is being solved. */
public final class Scratch {
    final Algebra algebra = new Algebra();
    final Problem problem = algebra.problem;
    final Evaluation evaluation = algebra.evaluation;
    final Selection selection = new Selection(problem, evaluation);
    final Window window = new Window();
}
