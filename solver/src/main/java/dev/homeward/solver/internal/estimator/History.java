package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.calibration.Legacy;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.marginal.Marginaliser;
import dev.homeward.solver.internal.saved.SavedOutput;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.List;

/**
 * Bounds a map's memory. The poses that have gone unused the longest retire: they are published a last time and can no
 * longer be named. Now and then all retired ones are marginalised.
 */
final class History {
    /** A sweep takes time in proportion to the map, so it waits until this share of the history has retired, or of what else the map holds. */
    private static final int SWEEPS_PER_HISTORY = 4;

    /** In a crowded map a robot gives way once the others have made a history of poses, and so many more each. */
    private static final long ROUNDS_OF_SILENCE = 4;

    private static final long WORK_PER_RETIRED = 10_000;
    private static final long WORK_PER_MEASUREMENT = 20;

    /** Summaries fix the calibration that they were made with. So a map that calibrates lets this many poses retire first. */
    private static final int RETIRED_TO_CALIBRATE = 1000;

    private final PoseGraph graph;
    private int retiredSinceSweep;

    History(PoseGraph graph) {
        this.graph = graph;
    }

    /** Retires the poses beyond the history, and makes them due for their last update. */
    void retire() {
        int history = graph.options().history();
        if (newestBeyondTheirShare() > 0) {
            graph.dismissSilent(history + ROUNDS_OF_SILENCE * graph.roster().present());
        }
        while (graph.census().mortalPoses() - newestBeyondTheirShare() > history && graph.longestUnused() != NONE) {
            graph.variables().makeDue(graph.longestUnused());
            retire(graph.longestUnused());
        }
    }

    /** The robots' newest poses cannot retire, so they take up half of the history at most. */
    private int newestBeyondTheirShare() {
        int history = graph.options().history();
        return Math.max(0, graph.roster().present() - (history - history / 2));
    }

    void retire(int variable) {
        graph.retire(variable);
        retiredSinceSweep++;
    }

    boolean isSweepDue() {
        int history = graph.options().history();
        int others =
                graph.variables().size() - retiredSinceSweep + graph.roster().size() - history;
        return retiredSinceSweep
                > Math.max(
                        Math.max(history, others) / SWEEPS_PER_HISTORY,
                        graph.options().calibrate() ? RETIRED_TO_CALIBRATE : 0);
    }

    /** An estimate, as a sweep cannot be broken off. */
    long workOfSweep() {
        return WORK_PER_RETIRED * retiredSinceSweep
                + WORK_PER_MEASUREMENT * graph.measurements().size();
    }

    /** Renumbers the graph, so no pose may be waiting for an update. Returns the variables' new numbers. */
    int[] sweep(BitSet needed, List<Link> droppedDiscounts) {
        retiredSinceSweep = 0;
        Legacy.keep(graph);
        return new Marginaliser(graph, needed, droppedDiscounts).run();
    }

    void write(SavedOutput out) {
        out.writeInt(retiredSinceSweep);
    }

    void read(ByteBuffer in) {
        retiredSinceSweep = in.getInt();
    }
}
