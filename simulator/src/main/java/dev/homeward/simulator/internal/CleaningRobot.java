package dev.homeward.simulator.internal;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.MapEvent;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;

/** Cleans lane after lane without end, homing to its last lane and, at a lane's end, to its neighbour's. */
final class CleaningRobot implements Robot {
    /** Wider in θ than the random error below, because it has to cover the drift that the robot does not know of. */
    private static final Covariance STATED = Covariance.ofSigmas(0.01, 0.01, 0.03);

    private static final double ERROR_METRES = 0.007;
    private static final double ERROR_RADIANS = 0.005;

    private final Strip strip;
    private final List<Strip> floor;
    private final double driftRadians;
    private final Noise wheels;
    private final HomingSensor sensor;
    private long id;
    private Pose2 truth = Pose2.ORIGIN;
    private Pose2 deadReckoned = Pose2.ORIGIN;

    /**
     * @param floor all the strips of the map
     * @param driftRadians the heading error that unequal wheels add at every pose
     */
    CleaningRobot(Strip strip, List<Strip> floor, double driftRadians, double wrongHomingShare, Noise noise) {
        this.strip = strip;
        this.floor = floor;
        this.driftRadians = driftRadians;
        wheels = noise.fork(0);
        sensor = new HomingSensor(noise.fork(1), wrongHomingShare);
    }

    @Override
    public Step advance(double time) {
        PoseId pose = new PoseId(strip.robot(), id);
        List<MapEvent> events = new ArrayList<>();
        events.add(new MapEvent(strip.map(), move(pose, OptionalDouble.of(time))));
        Lanes lanes = strip.lanes();
        for (long view : lanes.views(id)) {
            events.add(homing(pose, strip, view, time));
        }
        int lastColumn = lanes.posesPerLane() - 1;
        int column = lanes.column(id);
        int neighbour = strip.index() + (column == 0 ? -1 : 1);
        if (lanes.lane(id) > 0 && column % lastColumn == 0 && neighbour >= 0 && neighbour < floor.size()) {
            events.add(homing(pose, floor.get(neighbour), lanes.id(lanes.lane(id) - 1, lastColumn - column), time));
        }
        id++;
        return new Step(time, strip.map(), pose, truth, deadReckoned, events);
    }

    private Event move(PoseId pose, OptionalDouble time) {
        Pose2 before = truth;
        truth = strip.truth(id);
        if (id == 0) {
            deadReckoned = truth;
            return new Event.Pose(pose, truth, true, time);
        }
        Pose2 drifted = before.between(truth).compose(new Pose2(0, 0, driftRadians));
        Pose2 measured = Noise.rounded(wheels.disturb(drifted, ERROR_METRES, ERROR_RADIANS));
        deadReckoned = deadReckoned.compose(measured);
        return new Event.Odometry(strip.robot(), id - 1, id, measured, STATED, OptionalDouble.empty(), time);
    }

    private MapEvent homing(PoseId from, Strip owner, long view, double time) {
        PoseId to = new PoseId(owner.robot(), view);
        return new MapEvent(strip.map(), sensor.measure(from, truth, to, owner.truth(view), time));
    }
}
