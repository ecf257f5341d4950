package dev.homeward.solver.internal.estimator;

import dev.homeward.solver.Marginal;
import dev.homeward.solver.internal.graph.PoseGraph;

final class Uncertainty {
    static Marginal published(PoseGraph graph, int variable) {
        return new Marginal(Marginal.UNKNOWN, 0, 0, Marginal.UNKNOWN, 0, Marginal.UNKNOWN);
    }
}
