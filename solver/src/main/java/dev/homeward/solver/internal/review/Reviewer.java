package dev.homeward.solver.internal.review;

import dev.homeward.solver.internal.graph.Flag;
import dev.homeward.solver.internal.graph.MeasurementTable;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.saved.Saved;
import dev.homeward.solver.internal.saved.SavedOutput;
import dev.homeward.solver.internal.sparse.IntList;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Decides which reviews a whole-map solve gets. A flush gets all of them. In between, a cumulative sum watches for cost
 * that neither noise explains nor a solve gives back, and after each review that does not explain half of it, it waits for twice as much.
 */
public final class Reviewer {
    /** What a reading may add to the cost, in units of the map's usual noise, before it counts: three times its mean. */
    private static final double ALLOWANCE = 1.5;

    private static final int MOST_DOUBLINGS = 30;

    private final PoseGraph graph;
    private long auditedReadings;
    private double lastScore;
    private long lastReadings;
    private double unexplained;
    private int doublings;
    private @Nullable Hinge hinge;

    public Reviewer(PoseGraph graph) {
        this.graph = graph;
    }

    /** Takes note of the map's cost after a solve. {@code usualNoise} is its cost per degree of freedom so far. */
    public void observe(double usualNoise) {
        double score = score();
        long readings = graph.totals().redundantReadings();
        double sum = unexplained
                + score
                - lastScore
                - ALLOWANCE * Math.max(1, usualNoise) * (double) Math.max(0, readings - lastReadings);
        unexplained = sum > 0 && Double.isFinite(sum) ? sum : 0;
        lastScore = score;
        lastReadings = readings;
    }

    private double score() {
        return graph.totals().objective()
                + ClosureReview.CAP * graph.measurements().discounted();
    }

    /** Where nothing can move, no review can help. */
    public void dismiss() {
        unexplained = 0;
    }

    /** After a change of the cost that no measurement made. */
    public void rebase() {
        lastScore = score();
    }

    /** A new stretch may be misplaced, however often the old ones were reviewed in vain. */
    public void noteStretch() {
        doublings = 0;
    }

    public boolean suspectsMisfit() {
        return unexplained > 2 * ClosureReview.CAP * (double) (1L << doublings);
    }

    /** In a robust map, after every whole-map solve. */
    public void reviewClosures(Trials trials, boolean flush) {
        long readings = graph.totals().redundantReadings();
        if (new ClosureReview(trials)
                .run(flush ? Double.POSITIVE_INFINITY : (double) readings / (double) Math.max(1, auditedReadings))) {
            auditedReadings = readings;
        }
    }

    /** Tries other starts, and in a robust map doubts the odometry. Returns whether the problem has changed. */
    public boolean reviewShape(Trials trials, boolean flush, IntUnaryOperator nodeOf, IntUnaryOperator variableOf) {
        FreshStart freshStart = new FreshStart(
                trials,
                node -> graph.variables().type(variableOf.applyAsInt(node)).isLandmark());
        double before = trials.score();
        boolean changed = freshStart.tryMisfits();
        if (flush) {
            changed |= freshStart.tryWholeMap(trials.varianceFactor(1, 3) > 2 * ALLOWANCE);
        }
        if (flush) {
            changed |= new BurstReview(trials, nodeOf).run();
        }
        if (graph.options().robust()) {
            changed |= new SlipReview(trials, freshStart, nodeOf).run();
        }
        if (flush) {
            hinge = graph.options().robust() ? Hinge.find(trials) : null;
        }
        doublings =
                before - trials.score() > unexplained / 2 ? 0 : Math.min(MOST_DOUBLINGS, doublings + (flush ? 0 : 1));
        dismiss();
        return changed;
    }

    /** Patience that misfits have built up wears off while the map fits. */
    public void noteFit() {
        if (unexplained == 0) {
            doublings = Math.max(0, doublings - 1);
        }
    }

    /** Notes in the map what the trials have left shelved, and returns the steps of odometry that are new among that. */
    public int[] adopt(Trials trials) {
        MeasurementTable measurements = graph.measurements();
        int[] changed = trials.edges(edge -> measurements.isShelved(edge) != trials.isShelved(edge));
        Map<Integer, Integer> mended = new HashMap<>();
        IntList cuts = new IntList();
        for (int edge : changed) {
            measurements.setShelved(edge, trials.isShelved(edge));
            if (measurements.isBackbone(edge) && !trials.isShelved(edge)) {
                mended.merge(graph.variables().robot(measurements.to(edge)), 1, Integer::sum);
            }
        }
        for (int edge : changed) {
            if (measurements.isBackbone(edge) && trials.isShelved(edge)) {
                graph.variables().mark(Math.max(measurements.from(edge), measurements.to(edge)), Flag.LOOSE);
                // A cut that has only moved to another step is the same slip.
                if (mended.merge(graph.variables().robot(measurements.to(edge)), -1, Integer::sum) < 0) {
                    cuts.add(edge);
                }
            }
        }
        return cuts.toArray();
    }

    /** As of the last flush. */
    public @Nullable Hinge hinge() {
        return hinge;
    }

    public void write(SavedOutput out) {
        out.writeLong(auditedReadings);
        out.writeDouble(lastScore);
        out.writeLong(lastReadings);
        out.writeDouble(unexplained);
        out.writeInt(doublings);
        out.writeBoolean(hinge != null);
        if (hinge != null) {
            out.writeLong(hinge.digest());
            out.writeDouble(hinge.metres());
        }
    }

    public void read(ByteBuffer in) {
        auditedReadings = in.getLong();
        lastScore = in.getDouble();
        lastReadings = in.getLong();
        unexplained = in.getDouble();
        doublings = in.getInt();
        hinge = Saved.readBoolean(in) ? new Hinge(in.getLong(), in.getDouble()) : null;
    }
}
