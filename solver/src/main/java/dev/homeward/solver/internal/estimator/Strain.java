package dev.homeward.solver.internal.estimator;

import java.io.DataOutput;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * Decides when the window is not enough. The cost that batches have added since the last whole-map solve is partly
 * noise, which no solve gives back, and partly strain against the held poses. The last such solve tells the shares.
 */
final class Strain {
    static final double THRESHOLD = Double.parseDouble(System.getProperty("thr", "2"));
    static final double LEAST_SHARE = Double.parseDouble(System.getProperty("least", "0.01"));
    static final double SIZE = Double.parseDouble(System.getProperty("size", "1e9"));

    private double relaxed;
    private double share = 1;

    boolean callsForWholeMap(double objective, int poses) {
        return (objective - relaxed) * share > THRESHOLD * Math.max(1, poses / SIZE);
    }

    /** After a whole-map solve that took the objective from {@code before} to {@code after}. */
    void noteRelief(double before, double after) {
        if (before > relaxed) {
            share = Math.max(LEAST_SHARE, Math.min(1, (before - after) / (before - relaxed)));
        }
        relaxed = after;
    }

    /** The map is at its optimum, with nothing learnt about the share. */
    void noteRelaxed(double objective) {
        relaxed = objective;
    }

    void write(DataOutput out) throws IOException {
        out.writeDouble(relaxed);
        out.writeDouble(share);
    }

    void read(ByteBuffer in) {
        relaxed = in.getDouble();
        share = in.getDouble();
    }
}
