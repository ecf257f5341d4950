package dev.homeward.solver.internal;

import dev.homeward.solver.internal.estimator.Scratch;

/** The solvers' buffers. They only grow, hold no state between calls, and serve all the maps of one thread. */
public final class Workspace {
    final Scratch scratch = new Scratch();
}
