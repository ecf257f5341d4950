package dev.homeward.publisher.internal.archive;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The table of all poses and other places, with an index by track and id. The index is all that they take on the heap. */
final class PoseRows implements Closeable {
    static final int TRACK = 1;
    static final int ID = 2;
    static final int TIME = 3;
    /** These three start x, y, theta. */
    static final int LATEST = 4;

    static final int LIVE = 7;
    static final int DEAD_RECKONED = 10;
    /** The row that odometry leads here from, or NONE. */
    static final int PREDECESSOR = 13;

    /** The row that its stretch starts at. Set only when the map has ended. */
    static final int START = 14;

    /** The row in {@link #covariances}, or NONE. */
    static final int COVARIANCE = 15;

    /** The number of the frame that a final pose was published in. NONE for all that is in the present frame. */
    static final int FRAME = 16;

    static final int FLAGS = 17;

    enum Flag {
        FIXED,
        KEPT,
        /** A pose event has said where it is. */
        DECLARED,
        /** Of a landmark: it has been published. */
        PLACED,
        /** Of a landmark: exactly or not. */
        SURVEYED,
        /** Of a landmark. */
        HAS_HEADING,
        /** Of a landmark: its name is free again. */
        RELEASED;

        @SuppressWarnings("EnumOrdinal") // The bits last for one run.
        long bit() {
            return 1L << ordinal();
        }
    }

    final Rows rows = new Rows(FLAGS + 1);
    final Rows covariances = new Rows(6);
    final List<Track> tracks = new ArrayList<>();

    /** Open addressing; a slot holds a row's number plus 1, or 0 if it is free. */
    private int[] slots = new int[1024];

    /** Returns NONE if there is no such pose. */
    int find(int track, long id) {
        return slots[slot(track, id)] - 1;
    }

    int add(int track, long id) throws IOException {
        if (rows.size() > slots.length / 2) {
            slots = new int[slots.length * 2];
            for (int row = 0; row < rows.size(); row++) {
                index(row);
            }
        }
        int row = rows.add();
        rows.set(row, TRACK, track);
        rows.set(row, ID, id);
        rows.set(row, PREDECESSOR, Rows.NONE);
        rows.set(row, COVARIANCE, Rows.NONE);
        rows.set(row, FRAME, Rows.NONE);
        index(row);
        return row;
    }

    private void index(int row) {
        slots[slot(rows.get(row, TRACK), rows.get(row, ID))] = row + 1;
    }

    private int slot(long track, long id) {
        long hash = (id + track * 0xbf58476d1ce4e5b9L) * 0x9e3779b97f4a7c15L;
        int slot = (int) (hash >>> (Long.SIZE - Integer.numberOfTrailingZeros(slots.length)));
        while (slots[slot] != 0 && (rows.get(slots[slot] - 1, ID) != id || rows.get(slots[slot] - 1, TRACK) != track)) {
            slot = (slot + 1) & (slots.length - 1);
        }
        return slot;
    }

    @Override
    public void close() throws IOException {
        try (covariances) {
            rows.close();
        }
    }
}
