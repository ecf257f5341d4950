package dev.homeward.solver.internal.estimator;

import dev.homeward.solver.internal.newton.Effort;
import dev.homeward.solver.internal.saved.SavedOutput;
import dev.homeward.solver.internal.saved.Section;
import dev.homeward.solver.internal.saved.Snapshot;

/** The operations that one solve of a map may take, and whether work has been beyond them. */
final class Budget {
    private long operations = Long.MAX_VALUE;

    /** From then on only windows are solved, as a copy of the map does the rest. */
    private boolean putOff;

    void limitTo(long limit) {
        operations = limit;
    }

    boolean hasPutOff() {
        return putOff;
    }

    /** From now on, what was put off is attempted again. */
    void takeUp() {
        putOff = false;
    }

    /** Does work even if other work has been put off. Returns false if it proves to be beyond the budget. */
    boolean spend(Effort effort, Runnable work) {
        boolean done = effort.within(operations, work);
        putOff |= !done;
        return done;
    }

    /** Does work on the whole map, unless it proves to be beyond the budget or other work has. Returns whether it was done. */
    boolean attempt(Effort effort, Runnable work) {
        return !putOff && spend(effort, work);
    }

    void write(SavedOutput out) {
        if (putOff) {
            out.section(Section.PUT_OFF, empty -> {});
        }
    }

    void read(Snapshot saved) {
        putOff = saved.has(Section.PUT_OFF);
    }
}
