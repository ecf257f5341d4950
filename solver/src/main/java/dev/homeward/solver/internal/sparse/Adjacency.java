package dev.homeward.solver.internal.sparse;

import java.util.Arrays;

/** An undirected graph as neighbour lists without repeats, which is the pattern of a symmetric matrix. */
public final class Adjacency {
    private static final int MOST_NEIGHBOURS_JOINED = 100;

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

    /**
     * The graph that also joins any two nodes with a neighbour in common: the pattern of AᵀA, whose Cholesky factor
     * bounds the fill of an LU factorisation, whichever rows it takes as pivots. Hubs are passed over.
     */
    public Adjacency squared() {
        IntList from = new IntList();
        IntList to = new IntList();
        for (int node = 0; node < nodes; node++) {
            boolean isHub = end[node] - start[node] > MOST_NEIGHBOURS_JOINED;
            for (int i = start[node]; i < end[node]; i++) {
                from.add(node);
                to.add(neighbours[i]);
                for (int j = start[node]; j < i && !isHub; j++) {
                    from.add(neighbours[j]);
                    to.add(neighbours[i]);
                }
            }
        }
        Adjacency square = new Adjacency();
        square.build(nodes, from.toArray(), to.toArray(), from.size());
        return square;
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
