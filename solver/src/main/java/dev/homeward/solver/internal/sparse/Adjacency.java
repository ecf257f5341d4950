package dev.homeward.solver.internal.sparse;

import java.util.Arrays;

/** An undirected graph as neighbour lists without repeats, which is the pattern of a symmetric matrix. */
public final class Adjacency {
    int nodes;
    /** The neighbours of node i are {@code neighbours[start[i] .. end[i])}. */
    int[] start = {};

    int[] end = {};
    int[] neighbours = {};

    private int[] lastSeenFrom = {};

    /** Takes the edges between nodes below {@code nodeCount}, and passes over the others. */
    public void build(int nodeCount, int[] from, int[] to, int edgeCount) {
        nodes = nodeCount;
        start = Buffers.atLeast(start, nodes + 1);
        end = Buffers.atLeast(end, nodes);
        Arrays.fill(start, 0, nodes + 1, 0);
        for (int edge = 0; edge < edgeCount; edge++) {
            if (from[edge] < nodes && to[edge] < nodes) {
                start[from[edge] + 1]++;
                start[to[edge] + 1]++;
            }
        }
        for (int node = 0; node < nodes; node++) {
            start[node + 1] += start[node];
            end[node] = start[node];
        }
        neighbours = Buffers.atLeast(neighbours, start[nodes]);
        for (int edge = 0; edge < edgeCount; edge++) {
            if (from[edge] < nodes && to[edge] < nodes) {
                neighbours[end[from[edge]]++] = to[edge];
                neighbours[end[to[edge]]++] = from[edge];
            }
        }
        dropRepeats();
    }

    private void dropRepeats() {
        lastSeenFrom = Buffers.atLeast(lastSeenFrom, nodes);
        Arrays.fill(lastSeenFrom, 0, nodes, -1);
        for (int node = 0; node < nodes; node++) {
            int kept = start[node];
            for (int i = start[node]; i < end[node]; i++) {
                int neighbour = neighbours[i];
                if (lastSeenFrom[neighbour] != node) {
                    lastSeenFrom[neighbour] = node;
                    neighbours[kept++] = neighbour;
                }
            }
            end[node] = kept;
        }
    }
}
