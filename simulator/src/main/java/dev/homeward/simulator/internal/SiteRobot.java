package dev.homeward.simulator.internal;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.Marginal;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.MapEvent;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;

/** Drives a site's round without end. All its errors are unbiased and as large as it states. */
final class SiteRobot implements Robot {
    private static final double ERROR_METRES = 0.02;
    private static final double ERROR_RADIANS = 0.01;
    private static final Covariance OF_STEP = Covariance.ofSigmas(ERROR_METRES, ERROR_METRES, ERROR_RADIANS);
    private static final double GPS_METRES = 0.3;
    private static final Covariance OF_FIX =
            new Covariance(GPS_METRES * GPS_METRES, 0, 0, GPS_METRES * GPS_METRES, 0, Marginal.UNKNOWN);
    private static final int POSES_PER_FIX = 4;
    private static final double SIGHTINGS_PER_POSE = 0.5;

    private final String name;
    private final Site site;
    private final long firstStation;
    private final boolean surveyed;
    private final Noise steering;
    private final Noise wheels;
    private final Noise eyes;
    private final HomingSensor sensor;
    private long id;
    private double swayMetres;
    private Pose2 truth = Pose2.ORIGIN;
    private Pose2 deadReckoned = Pose2.ORIGIN;

    /** @param surveyed whether it knows its start and the dock's place; the others have a rough guess of their start */
    SiteRobot(String name, Site site, long firstStation, boolean surveyed, double wrongHomingShare, Noise noise) {
        this.name = name;
        this.site = site;
        this.firstStation = firstStation;
        this.surveyed = surveyed;
        steering = noise.fork(0);
        wheels = noise.fork(1);
        eyes = noise.fork(2);
        sensor = new HomingSensor(noise.fork(3), wrongHomingShare);
    }

    @Override
    public Step advance(double time) {
        PoseId pose = new PoseId(name, id);
        long station = firstStation + id;
        OptionalDouble stamp = OptionalDouble.of(time);
        List<Event> events = new ArrayList<>(List.of(move(pose, station, stamp)));
        if (surveyed && id == 0) {
            Pose2 dock = Site.DOCK.truth();
            events.add(new Event.Landmark(Site.DOCK.name(), dock.x(), dock.y(), OptionalDouble.of(dock.theta()), true));
        }
        if (site.offer(station, new Site.View(pose, truth))) {
            events.add(new Event.Keep(pose));
        }
        Site.View view = site.viewAhead(station);
        if (view != null) {
            events.add(sensor.measure(pose, truth, view.pose(), view.truth(), time));
        }
        List<Fixture> inSight = eyes.uniform(0, 1) < SIGHTINGS_PER_POSE ? site.inSightOf(truth) : List.of();
        if (!inSight.isEmpty()) {
            events.add(inSight.get((int) eyes.uniform(0, inSight.size())).sighting(pose, truth, stamp, eyes));
        }
        if (Site.inYard(station) && id % POSES_PER_FIX == 0) {
            Pose2 fix = eyes.disturb(new Pose2(truth.x(), truth.y(), 0), GPS_METRES, 0);
            events.add(new Event.Prior(pose, Noise.rounded(fix), OF_FIX, 0, stamp));
        }
        id++;
        List<MapEvent> sent =
                events.stream().map(event -> new MapEvent(Site.MAP, event)).toList();
        return new Step(time, Site.MAP, pose, truth, deadReckoned, sent);
    }

    private Event move(PoseId pose, long station, OptionalDouble time) {
        Pose2 before = truth;
        // It wanders about the middle of the aisle, by some 15 cm.
        swayMetres = 0.98 * swayMetres + steering.gaussian(0.03);
        truth = steering.disturb(Site.ROUTE.at(station).compose(new Pose2(0, swayMetres, 0)), 0.01, 0.02);
        if (id == 0) {
            truth = Noise.rounded(truth);
            deadReckoned = surveyed ? truth : Noise.rounded(wheels.disturb(truth, 1, 0.2));
            return new Event.Pose(pose, deadReckoned, surveyed, time);
        }
        Pose2 measured = Noise.rounded(wheels.disturb(before.between(truth), ERROR_METRES, ERROR_RADIANS));
        deadReckoned = deadReckoned.compose(measured);
        return new Event.Odometry(name, id - 1, id, measured, OF_STEP, OptionalDouble.empty(), time);
    }
}
