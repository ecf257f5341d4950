package dev.homeward.solver.internal.sparse;

import java.util.Arrays;

/** Nodes by degree, in one linked list per degree. Among equals, the one added last comes first. */
final class DegreeQueue {
    private static final int NONE = -1;

    private int[] first = {};
    private int[] next = {};
    private int[] previous = {};
    private int lowest;

    void reset(int nodes) {
        first = Buffers.atLeast(first, nodes + 1);
        next = Buffers.atLeast(next, nodes);
        previous = Buffers.atLeast(previous, nodes);
        Arrays.fill(first, 0, nodes + 1, NONE);
        lowest = nodes;
    }

    void add(int node, int degree) {
        int head = first[degree];
        next[node] = head;
        previous[node] = NONE;
        if (head != NONE) {
            previous[head] = node;
        }
        first[degree] = node;
        lowest = Math.min(lowest, degree);
    }

    void remove(int node, int degree) {
        if (next[node] != NONE) {
            previous[next[node]] = previous[node];
        }
        if (previous[node] == NONE) {
            first[degree] = next[node];
        } else {
            next[previous[node]] = next[node];
        }
    }

    int takeLowest() {
        while (first[lowest] == NONE) {
            lowest++;
        }
        int node = first[lowest];
        remove(node, lowest);
        return node;
    }
}
