package dev.homeward.solver.internal.graph;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.factor.OdometryFactor;
import dev.homeward.solver.internal.newton.Row;
import dev.homeward.solver.internal.sparse.IntList;

/** A map as its robots drove it: the steps between their poses, and what those measured. */
public final class Paths {
    private final VariableTable variables;
    private final MeasurementTable measurements;
    private final Topology topology;

    Paths(VariableTable variables, MeasurementTable measurements, Topology topology) {
        this.variables = variables;
        this.measurements = measurements;
        this.topology = topology;
    }

    /** The odometry between two poses, in either direction, or NONE. */
    public int odometryBetween(int a, int b) {
        int forward = odometryFromTo(a, b);
        return forward != NONE ? forward : odometryFromTo(b, a);
    }

    private int odometryFromTo(int from, int to) {
        int m = topology.firstFrom(from);
        while (m != NONE && !(measurements.to(m) == to && measurements.is(m, OdometryFactor.KIND))) {
            m = topology.nextFrom(m);
        }
        return m;
    }

    /** The odometry from the robot's previous pose, or NONE. */
    public int stepInto(int pose) {
        int previous = topology.previous(pose);
        return previous == NONE ? NONE : odometryBetween(previous, pose);
    }

    /** The odometry to the robot's next pose, or NONE. */
    public int stepOutOf(int pose) {
        IntList steps = new IntList();
        topology.forEachMeasurement(pose, m -> {
            if (measurements.is(m, OdometryFactor.KIND) && topology.previous(measurements.other(m, pose)) == pose) {
                steps.add(m);
            }
        });
        return steps.isEmpty() ? NONE : steps.get(0);
    }

    /** What an odometry or closure measured. */
    public Pose2 motion(int measurement) {
        return Row.measuredMotion(measurements.rows(), Row.LENGTH * measurement);
    }

    /** The same towards one of its ends. */
    public Pose2 motionTo(int measurement, int end) {
        return measurements.to(measurement) == end
                ? motion(measurement)
                : motion(measurement).between(Pose2.ORIGIN);
    }

    /** The newer of the poses that a measurement names. */
    public int newerPose(int measurement) {
        int from = measurements.from(measurement);
        int to = measurements.to(measurement);
        return !variables.isPose(to) || (variables.isPose(from) && from > to) ? from : to;
    }
}
