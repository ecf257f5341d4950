package dev.homeward.solver.internal.estimator;

import dev.homeward.solver.internal.saved.SavedOutput;
import java.nio.ByteBuffer;

/** After three whole-map solves in a row that do not converge, the next waits for 2, 4, … 256 batches. */
final class BackOff {
    private static final int FAILURES_BORNE = 2;
    private static final int MOST_DOUBLINGS = 8;

    private int failures;
    private int batchesLeft;

    boolean hasFailed() {
        return failures > 0;
    }

    boolean isOver() {
        return batchesLeft == 0;
    }

    void noteSolve(boolean converged) {
        failures = converged ? 0 : Math.min(failures + 1, MOST_DOUBLINGS + FAILURES_BORNE);
        batchesLeft = failures > FAILURES_BORNE ? 1 << (failures - FAILURES_BORNE) : 0;
    }

    void noteBatch() {
        batchesLeft = Math.max(0, batchesLeft - 1);
    }

    /** The map has changed, so the next solve may do better. */
    void end() {
        batchesLeft = 0;
    }

    void write(SavedOutput out) {
        out.writeInt(failures);
        out.writeInt(batchesLeft);
    }

    void read(ByteBuffer in) {
        failures = in.getInt();
        batchesLeft = in.getInt();
    }
}
