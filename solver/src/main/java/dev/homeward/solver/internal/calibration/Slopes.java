package dev.homeward.solver.internal.calibration;

import dev.homeward.solver.SteadyError;
import dev.homeward.solver.internal.newton.Springs;
import dev.homeward.solver.internal.sparse.IntList;
import java.util.Arrays;

/** How one error of one robot strains the edges that it acts on, in the order of the robot's poses. */
final class Slopes {
    final String robot;
    final SteadyError error;
    private final IntList edges = new IntList();
    private final IntList poses = new IntList();

    /** Per entry, the change of the edge's (d, β) that costs the same as a unit more of the error. */
    private double[] strains = {};

    Slopes(String robot, SteadyError error) {
        this.robot = robot;
        this.error = error;
    }

    void add(int edge, int pose, double x, double y, double turn) {
        int at = 3 * size();
        strains = at < strains.length ? strains : Arrays.copyOf(strains, 2 * at + 3);
        strains[at] = x;
        strains[at + 1] = y;
        strains[at + 2] = turn;
        edges.add(edge);
        poses.add(pose);
    }

    int size() {
        return edges.size();
    }

    int edge(int entry) {
        return edges.get(entry);
    }

    int pose(int entry) {
        return poses.get(entry);
    }

    /** The first entry from this pose on. */
    int entryAt(int pose) {
        int entry = 0;
        while (entry < size() && pose(entry) < pose) {
            entry++;
        }
        return entry;
    }

    /** Of forces, what one entry's add to the gradient by the error. */
    double pull(int entry, double[] forces) {
        int at = 3 * edges.get(entry);
        return strains[3 * entry] * forces[at]
                + strains[3 * entry + 1] * forces[at + 1]
                + strains[3 * entry + 2] * forces[at + 2];
    }

    double pullFrom(int first, double[] forces) {
        double sum = 0;
        for (int entry = first; entry < size(); entry++) {
            sum += pull(entry, forces);
        }
        return sum;
    }

    /** Adds the forces of so much more of the error in a run of entries. */
    void strain(int first, int end, double amount, Springs springs, double[] forces) {
        for (int entry = first; entry < end; entry++) {
            springs.strain(
                    edges.get(entry),
                    amount * strains[3 * entry],
                    amount * strains[3 * entry + 1],
                    amount * strains[3 * entry + 2],
                    forces);
        }
    }
}
