package dev.homeward.solver.internal.graph;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import java.util.Arrays;
import java.util.function.IntConsumer;

/**
 * How the poses hang together: the measurements at each, each robot's sequence, and the connected parts. All of it
 * follows from the tables, so it is rebuilt rather than saved.
 */
public final class Topology {
    private int[] previous = {};
    private int[] firstFrom = {};
    private int[] firstTo = {};
    private int[] nextFrom = {};
    private int[] nextTo = {};

    /** A union-find forest whose roots are the first poses of the parts. */
    private int[] parent = {};
    /** The poses of a part form a ring. */
    private int[] nextInPart = {};
    /** For a root: whether its part has a pose that cannot move. */
    private boolean[] anchored = {};

    void addPose(int pose, int previousOfRobot) {
        if (pose == previous.length) {
            int capacity = pose + pose / 2 + 2;
            previous = Arrays.copyOf(previous, capacity);
            firstFrom = Arrays.copyOf(firstFrom, capacity);
            firstTo = Arrays.copyOf(firstTo, capacity);
            parent = Arrays.copyOf(parent, capacity);
            nextInPart = Arrays.copyOf(nextInPart, capacity);
            anchored = Arrays.copyOf(anchored, capacity);
        }
        previous[pose] = previousOfRobot;
        firstFrom[pose] = NONE;
        firstTo[pose] = NONE;
        parent[pose] = pose;
        nextInPart[pose] = pose;
        anchored[pose] = false;
    }

    void addMeasurement(int measurement, int from, int to) {
        if (measurement == nextFrom.length) {
            nextFrom = Arrays.copyOf(nextFrom, measurement + measurement / 2 + 2);
            nextTo = Arrays.copyOf(nextTo, nextFrom.length);
        }
        nextFrom[measurement] = firstFrom[from];
        firstFrom[from] = measurement;
        nextTo[measurement] = firstTo[to];
        firstTo[to] = measurement;

        int root = Math.min(part(from), part(to));
        int other = Math.max(part(from), part(to));
        parent[other] = root;
        anchored[root] |= anchored[other];
        int ring = nextInPart[root];
        nextInPart[root] = nextInPart[other];
        nextInPart[other] = ring;
    }

    void anchor(int pose) {
        anchored[part(pose)] = true;
    }

    /** The first pose of the part that this one is in. */
    public int part(int pose) {
        int root = pose;
        while (parent[root] != root) {
            parent[root] = parent[parent[root]];
            root = parent[root];
        }
        return root;
    }

    /** Leads through all poses of a part, and back. */
    int nextInPart(int pose) {
        return nextInPart[pose];
    }

    /** Whether it is all of its part. */
    public boolean isAlone(int variable) {
        return nextInPart[variable] == variable;
    }

    public boolean isAnchored(int pose) {
        return anchored[part(pose)];
    }

    /** Whether this pose stands in for the fixed pose that its part lacks. */
    boolean holdsItsPart(int pose) {
        return parent[pose] == pose && !anchored[pose];
    }

    /** Visits the measurements at a variable, in either direction. */
    public void forEachMeasurement(int variable, IntConsumer action) {
        for (int m = firstFrom[variable]; m != NONE; m = nextFrom[m]) {
            action.accept(m);
        }
        for (int m = firstTo[variable]; m != NONE; m = nextTo[m]) {
            action.accept(m);
        }
    }

    /** Of the poses that the same robot created earlier, the last. */
    public int previous(int pose) {
        return previous[pose];
    }

    /** The newest measurement from a pose; {@link #nextFrom} leads to the older ones, and at last to NONE. */
    public int firstFrom(int pose) {
        return firstFrom[pose];
    }

    public int nextFrom(int measurement) {
        return nextFrom[measurement];
    }

    public int firstTo(int pose) {
        return firstTo[pose];
    }

    public int nextTo(int measurement) {
        return nextTo[measurement];
    }
}
