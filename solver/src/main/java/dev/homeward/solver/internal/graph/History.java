package dev.homeward.solver.internal.graph;

import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.newton.LocalTerm;
import dev.homeward.solver.internal.saved.SavedOutput;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/**
 * Bounds a map's memory. The oldest poses retire: they stop moving and can no longer be named. While measurements tie
 * a retired pose to live ones it stays, and keeps the map in place; now and then those that tie nothing are dropped.
 */
public final class History {
    /** Dropping takes time in proportion to the map, so it waits until this share of the history has retired. */
    private static final int SWEEPS_PER_HISTORY = 4;

    private final PoseGraph graph;
    private int retiredSinceSweep;
    /** No pose before this one can retire yet. It only saves searching. */
    private int oldest;

    public History(PoseGraph graph) {
        this.graph = graph;
    }

    /** Retires the poses beyond the history, and makes them due for their last update. */
    public void retire() {
        VariableTable variables = graph.variables();
        for (;
                graph.liveCount() - graph.surveyedCount() > graph.options().history() && oldest < variables.size();
                oldest++) {
            boolean stays = variables.is(oldest, Flag.SURVEYED)
                    || graph.robot(variables.robot(oldest)).newest() == oldest;
            if (!stays && !variables.is(oldest, Flag.RETIRED)) {
                graph.retire(oldest);
                variables.makeDue(oldest);
                retiredSinceSweep++;
            }
        }
    }

    /** Notes that a robot has a new pose, so that the one before it may retire. */
    public void noteSuperseded(int pose) {
        oldest = Math.min(oldest, pose);
    }

    /** Drops what no longer matters, if that is due. It renumbers the graph, so no pose may be waiting for an update. */
    public void sweep(List<Link> droppedDiscounts) {
        if (retiredSinceSweep > graph.options().history() / SWEEPS_PER_HISTORY) {
            dropMeasurements(droppedDiscounts);
            dropPoses();
            graph.reindex();
            retiredSinceSweep = 0;
            oldest = 0;
        }
    }

    private void dropMeasurements(List<Link> droppedDiscounts) {
        MeasurementTable measurements = graph.measurements();
        for (int m = 0; m < measurements.size(); m++) {
            if (!matters(m)) {
                LocalTerm term = graph.evaluate(m);
                graph.totals().drop(term.cost(), term.cost(graph.loss(m)));
                if (measurements.isDiscounted(m)) {
                    droppedDiscounts.add(graph.link(m));
                }
            }
        }
        measurements.retain(this::matters);
    }

    private boolean matters(int measurement) {
        VariableTable variables = graph.variables();
        int from = graph.measurements().from(measurement);
        int to = graph.measurements().to(measurement);
        boolean hasRetiredEnd = variables.is(from, Flag.RETIRED) || variables.is(to, Flag.RETIRED);
        return !(hasRetiredEnd && variables.isSettled(from) && variables.isSettled(to));
    }

    private void dropPoses() {
        VariableTable variables = graph.variables();
        MeasurementTable measurements = graph.measurements();
        boolean[] tied = new boolean[variables.size()];
        for (int m = 0; m < measurements.size(); m++) {
            tied[measurements.from(m)] = true;
            tied[measurements.to(m)] = true;
        }
        int[] newNumber = new int[variables.size()];
        Arrays.fill(newNumber, PoseGraph.NONE);
        int kept = 0;
        for (int pose = 0; pose < variables.size(); pose++) {
            if (tied[pose] || !variables.is(pose, Flag.RETIRED)) {
                newNumber[pose] = kept++;
            }
        }
        variables.renumber(newNumber);
        measurements.renumberPoses(newNumber);
    }

    public void write(SavedOutput out) {
        out.writeInt(retiredSinceSweep);
    }

    public void read(ByteBuffer in) {
        retiredSinceSweep = in.getInt();
    }
}
