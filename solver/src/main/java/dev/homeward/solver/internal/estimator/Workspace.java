package dev.homeward.solver.internal.estimator;

/** The solvers' buffers. They only grow, hold no state between calls, and serve all the maps of one thread. */
public final class Workspace {}
