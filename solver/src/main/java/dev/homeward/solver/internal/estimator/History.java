package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.marginal.Marginaliser;
import dev.homeward.solver.internal.saved.SavedOutput;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * Bounds a map's memory. The poses that have gone unused the longest retire: they are published a last time and can no
 * longer be named. Now and then all retired ones are marginalised.
 */
final class History {
    /** A sweep takes time in proportion to the map, so it waits until this share of the history has retired. */
    private static final int SWEEPS_PER_HISTORY = 4;

    private final PoseGraph graph;
    private int retiredSinceSweep;

    History(PoseGraph graph) {
        this.graph = graph;
    }

    /** Retires the poses beyond the history, and makes them due for their last update. */
    void retire() {
        while (graph.census().mortalPoses() > graph.options().history() && graph.longestUnused() != NONE) {
            graph.variables().makeDue(graph.longestUnused());
            retire(graph.longestUnused());
        }
    }

    void retire(int variable) {
        graph.retire(variable);
        retiredSinceSweep++;
    }

    /** Returns whether a sweep was due. It renumbers the graph, so no pose may be waiting for an update. */
    boolean sweep(List<Link> droppedDiscounts) {
        if (retiredSinceSweep <= graph.options().history() / SWEEPS_PER_HISTORY) {
            return false;
        }
        new Marginaliser(graph, droppedDiscounts).run();
        retiredSinceSweep = 0;
        return true;
    }

    void write(SavedOutput out) {
        out.writeInt(retiredSinceSweep);
    }

    void read(ByteBuffer in) {
        retiredSinceSweep = in.getInt();
    }
}
