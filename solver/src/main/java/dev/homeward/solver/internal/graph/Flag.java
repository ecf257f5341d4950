package dev.homeward.solver.internal.graph;

/** What can be true of a pose. Saved state holds the bits, so they never change. */
public enum Flag {
    /** The map's first pose, or a surveyed one: it never moves. */
    FIXED(1),
    /** Fixed by a {@code pose} event, and never retired. */
    SURVEYED(2),
    /** Out of the history. It is kept, held still, while measurements tie it to poses that are not. */
    RETIRED(4),
    /** A {@code pose} event has named it. */
    DECLARED(8),
    /** No complete motion placed it, so it may not be determined. */
    LOOSE(16),
    /** An event has claimed its id with other numbers, as a robot does after a reboot. */
    DISPUTED(32),
    /** It goes into the next update, whether it has moved or not. */
    DUE(64),
    /** It is on the list of poses that may have moved since the last update. */
    LISTED(128);

    final int bit;

    Flag(int bit) {
        this.bit = bit;
    }
}
