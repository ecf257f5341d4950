package dev.homeward.solver.internal.search;

import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.saved.SavedOutput;
import java.nio.ByteBuffer;

/**
 * A cumulative sum of the cost that neither noise explains nor a solve gives back. After each look at the map that is in vain,
 * it waits for twice as much.
 */
public final class Misfit {
    /** What a reading may add to the cost, in units of the map's usual noise, before it counts: three times its mean. */
    public static final double ALLOWANCE = 1.5;

    private final PoseGraph graph;
    private double lastScore;
    private long lastReadings;
    private double unexplained;
    private int doublings;

    public Misfit(PoseGraph graph) {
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
        return graph.totals().objective() + Gate.FAULT * graph.measurements().discounted();
    }

    public double unexplained() {
        return unexplained;
    }

    public boolean callsForALook() {
        return unexplained > StrictMath.scalb(2 * Gate.FAULT, doublings);
    }

    /** After a change of the cost that no measurement made. */
    public void rebase() {
        lastScore = score();
    }

    /** A look that was not called for, as that of a flush, tries nobody's patience. */
    public void noteLook(boolean helped) {
        doublings = helped ? 0 : doublings + (callsForALook() ? 1 : 0);
        unexplained = 0;
    }

    public void easePatience() {
        doublings = Math.max(0, doublings - 1);
    }

    public void losePatience() {
        doublings = 0;
    }

    public void write(SavedOutput out) {
        out.writeDouble(lastScore);
        out.writeLong(lastReadings);
        out.writeDouble(unexplained);
        out.writeInt(doublings);
    }

    public void read(ByteBuffer in) {
        lastScore = in.getDouble();
        lastReadings = in.getLong();
        unexplained = in.getDouble();
        doublings = in.getInt();
    }
}
