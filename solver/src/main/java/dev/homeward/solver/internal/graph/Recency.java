package dev.homeward.solver.internal.graph;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.internal.saved.SavedOutput;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The poses that may retire, in the order of their last use: a doubly linked list in two arrays. */
final class Recency {
    private static final int ABSENT = -2;

    private int[] older = {};
    private int[] newer = {};
    private int oldest = NONE;
    private int newest = NONE;

    int oldest() {
        return oldest;
    }

    boolean contains(int pose) {
        return pose < older.length && older[pose] != ABSENT;
    }

    /** Makes it the youngest. */
    void append(int pose) {
        remove(pose);
        int length = older.length;
        if (pose >= length) {
            older = Arrays.copyOf(older, pose + pose / 2 + 2);
            newer = Arrays.copyOf(newer, older.length);
            Arrays.fill(older, length, older.length, ABSENT);
        }
        connect(newest, pose);
        connect(pose, NONE);
    }

    void remove(int pose) {
        if (contains(pose)) {
            connect(older[pose], newer[pose]);
            older[pose] = ABSENT;
        }
    }

    private void connect(int before, int after) {
        if (before == NONE) {
            oldest = after;
        } else {
            newer[before] = after;
        }
        if (after == NONE) {
            newest = before;
        } else {
            older[after] = before;
        }
    }

    /** Oldest first. */
    int[] toArray() {
        return IntStream.iterate(oldest, pose -> pose != NONE, pose -> newer[pose])
                .toArray();
    }

    void renumber(int[] newNumber) {
        int[] order = toArray();
        Arrays.fill(older, ABSENT);
        oldest = newest = NONE;
        for (int pose : order) {
            append(newNumber[pose]);
        }
    }

    void write(SavedOutput out) {
        int[] order = toArray();
        out.writeInt(order.length);
        for (int pose : order) {
            out.writeInt(pose);
        }
    }
}
