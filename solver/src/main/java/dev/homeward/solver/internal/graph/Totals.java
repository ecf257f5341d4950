package dev.homeward.solver.internal.graph;

import dev.homeward.solver.internal.saved.SavedOutput;
import java.nio.ByteBuffer;

/** The sums over all measurements that a map has ever had. They are kept up by differences, so a batch stays cheap. */
public final class Totals {
    private double cost;
    private double objective;
    private double droppedCost;
    private double droppedObjective;
    private long redundantReadings;

    /** Without losses. */
    public double cost() {
        double sum = cost + droppedCost;
        return Double.isFinite(sum) ? Math.max(0, sum) : Double.MAX_VALUE;
    }

    /** Under the losses: what the solver minimises. */
    public double objective() {
        return objective + droppedObjective;
    }

    /** The degrees of freedom of the fit. */
    public long redundantReadings() {
        return redundantReadings;
    }

    public double costPerDegreeOfFreedom() {
        return redundantReadings > 0 ? Math.min(perDegreeOfFreedom(cost(), redundantReadings, 0), Double.MAX_VALUE) : 0;
    }

    /** Near 1 if the noise is as stated. {@code asStated} more readings that fit just so keep it near that while there are few. */
    public static double perDegreeOfFreedom(double cost, long freedom, int asStated) {
        return (2 * cost + asStated) / (double) (Math.max(0, freedom) + asStated);
    }

    public void add(double costChange, double objectiveChange) {
        cost += costChange;
        objective += objectiveChange;
    }

    /** Replaces the running sums by those of an evaluation of every measurement held. */
    public void set(double heldCost, double heldObjective) {
        cost = heldCost;
        objective = heldObjective;
    }

    /** Moves a share of the sums from the measurements held to those that are gone. */
    public void drop(double itsCost, double itsObjective) {
        add(-itsCost, -itsObjective);
        droppedCost += itsCost;
        droppedObjective += itsObjective;
    }

    public void addRedundantReadings(int count) {
        redundantReadings += count;
    }

    void write(SavedOutput out) {
        out.writeDouble(cost);
        out.writeDouble(objective);
        out.writeDouble(droppedCost);
        out.writeDouble(droppedObjective);
        out.writeLong(redundantReadings);
    }

    void read(ByteBuffer in) {
        cost = in.getDouble();
        objective = in.getDouble();
        droppedCost = in.getDouble();
        droppedObjective = in.getDouble();
        redundantReadings = in.getLong();
    }
}
