package dev.homeward.simulator.internal;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.MapEvent;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** Möller's experiment: three lanes that are straight by odometry and curved in truth, tied by homing alone. */
final class PaperRun implements Simulation {
    static final int POSES = 30;

    private static final Lanes LANES = new Lanes(POSES / 3);
    private static final Pose2 SEGMENT = new Pose2(Lanes.SPACING_METRES, 0, 0);
    private static final Covariance SEGMENT_COVARIANCE = DifferentialDrive.covariance(Lanes.SPACING_METRES);

    private final String name;
    private final double startTime;
    private final DifferentialDrive drive;
    private final HomingSensor sensor;
    private final Noise placement;
    private final List<Pose2> truths = new ArrayList<>();

    PaperRun(String name, double startTime, double wrongHomingShare, Noise noise) {
        this.name = name;
        this.startTime = startTime;
        drive = new DifferentialDrive(noise.eitherWay(0.005, 0.01), noise.fork(0));
        sensor = new HomingSensor(noise.fork(1), wrongHomingShare);
        placement = noise.fork(2);
    }

    @Override
    public @Nullable Step next() {
        int id = truths.size();
        if (id == POSES) {
            return null;
        }
        PoseId pose = new PoseId(name, id);
        double time = startTime + id * Lanes.SECONDS_PER_POSE;
        Pose2 planned = LANES.planned(id);
        Pose2 truth;
        Event creation;
        if (LANES.startsLane(id)) {
            truth = id == 0 ? planned : placement.disturb(planned, 0.03, 0.03);
            creation = new Event.Pose(pose, planned, id == 0, OptionalDouble.of(time));
        } else {
            truth = truths.get(id - 1).compose(drive.drive(Lanes.SPACING_METRES));
            creation = new Event.Odometry(
                    name, id - 1L, id, SEGMENT, SEGMENT_COVARIANCE, OptionalDouble.empty(), OptionalDouble.of(time));
        }
        truths.add(truth);
        List<MapEvent> events = new ArrayList<>(List.of(new MapEvent(name, creation)));
        for (long view : LANES.views(id)) {
            events.add(new MapEvent(
                    name, sensor.measure(pose, truth, new PoseId(name, view), truths.get((int) view), time)));
        }
        return new Step(time, name, pose, truth, planned, events);
    }
}
