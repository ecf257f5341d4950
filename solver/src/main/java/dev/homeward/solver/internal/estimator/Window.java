package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.internal.graph.Flag;
import dev.homeward.solver.internal.graph.MeasurementTable;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.graph.Topology;
import dev.homeward.solver.internal.sparse.IntList;
import java.util.BitSet;

/**
 * Finds the poses that a batch re-solves: the newest of each robot that it reaches. It reaches the robots that its
 * measurements name, and those that a measurement ties to the window of a robot that it reaches.
 */
final class Window {
    private final IntList poses = new IntList();
    private final IntList robots = new IntList();
    private final BitSet landmarks = new BitSet();
    private final BitSet reached = new BitSet();

    /** Returns the movable ones, oldest first, in a list that the next call overwrites. */
    IntList around(PoseGraph graph, BitSet namedRobots) {
        poses.clear();
        robots.clear();
        reached.clear();
        landmarks.clear();
        for (int robot = namedRobots.nextSetBit(0); robot >= 0; robot = namedRobots.nextSetBit(robot + 1)) {
            reach(robot);
        }
        for (int i = 0; i < robots.size(); i++) {
            addNewest(graph, robots.get(i));
        }
        poses.sort();
        return poses;
    }

    private void addNewest(PoseGraph graph, int robot) {
        int pose = graph.robot(robot).newest();
        for (int left = graph.options().window();
                left > 0 && pose != NONE;
                pose = graph.topology().previous(pose)) {

            left--;
            if (graph.isMovable(pose)) {
                poses.add(pose);
                if (robots.size() < graph.robotCount()) {
                    reachNeighbours(graph, pose);
                }
                if (graph.census().landmarks() > 0) {
                    addYoungLandmarks(graph, pose);
                }
            }
        }
    }

    /** A landmark with many sightings would hardly move, and would bring all their poses into the problem. */
    private void addYoungLandmarks(PoseGraph graph, int pose) {
        Topology topology = graph.topology();
        for (int m = topology.firstFrom(pose); m != NONE; m = topology.nextFrom(m)) {
            int seen = graph.measurements().to(m);
            if (!graph.variables().isPose(seen) && !landmarks.get(seen) && graph.isMovable(seen)) {
                landmarks.set(seen);
                int sighting = topology.firstTo(seen);
                for (int left = 2 * graph.options().window(); left > 0 && sighting != NONE; left--) {
                    sighting = topology.nextTo(sighting);
                }
                if (sighting == NONE) {
                    poses.add(seen);
                }
            }
        }
    }

    private void reachNeighbours(PoseGraph graph, int pose) {
        Topology topology = graph.topology();
        MeasurementTable measurements = graph.measurements();
        for (int m = topology.firstFrom(pose); m != NONE; m = topology.nextFrom(m)) {
            reachOwner(graph, measurements.to(m));
        }
        for (int m = topology.firstTo(pose); m != NONE; m = topology.nextTo(m)) {
            reachOwner(graph, measurements.from(m));
        }
    }

    /** The robot that stored a view has long since driven on, so using the view does not disturb its window. */
    static boolean reachesOwner(PoseGraph graph, int variable) {
        return graph.variables().isPose(variable) && !graph.variables().is(variable, Flag.KEPT);
    }

    private void reachOwner(PoseGraph graph, int variable) {
        if (reachesOwner(graph, variable)) {
            reach(graph.variables().robot(variable));
        }
    }

    private void reach(int robot) {
        if (!reached.get(robot)) {
            reached.set(robot);
            robots.add(robot);
        }
    }
}
