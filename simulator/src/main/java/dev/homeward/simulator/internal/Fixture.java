package dev.homeward.simulator.internal;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.Marginal;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.Reading;
import java.util.OptionalDouble;

/** A landmark where it truly is, and what a robot measures of it. The noise that an event states is its true noise. */
record Fixture(String name, Kind kind, Pose2 truth) {
    enum Kind {
        /** Its place and heading in the robot's frame. */
        TAG,
        /** Its place in the robot's frame. */
        PILLAR,
        /** Its bearing and its distance. */
        REFLECTOR,
        /** Its bearing alone. */
        LAMP,
        /** Its distance alone. */
        BEACON
    }

    private static final double SIGMA_METRES = 0.1;
    private static final double BEARING_SIGMA = 0.02;
    private static final double HEADING_SIGMA = 0.05;
    private static final Covariance OF_TAG = Covariance.ofSigmas(SIGMA_METRES, SIGMA_METRES, HEADING_SIGMA);
    private static final Covariance OF_PILLAR = new Covariance(OF_TAG.xx(), 0, 0, OF_TAG.yy(), 0, Marginal.UNKNOWN);

    double distanceFrom(Pose2 pose) {
        double dx = truth.x() - pose.x();
        double dy = truth.y() - pose.y();
        return Math.sqrt(dx * dx + dy * dy);
    }

    Event sighting(PoseId from, Pose2 trueFrom, OptionalDouble time, Noise noise) {
        Pose2 seen = trueFrom.between(truth);
        Pose2 offset = Noise.rounded(noise.disturb(seen, SIGMA_METRES, HEADING_SIGMA));
        double angle = Pose2.wrap(StrictMath.atan2(seen.y(), seen.x()) + noise.gaussian(BEARING_SIGMA));
        Reading bearing = new Reading(Noise.rounded(angle), BEARING_SIGMA);
        Reading distance =
                new Reading(Noise.rounded(distanceFrom(trueFrom) + noise.gaussian(SIGMA_METRES)), SIGMA_METRES);
        return switch (kind) {
            case TAG -> new Event.OffsetSighting(from, name, offset, OF_TAG, 0, time);
            case PILLAR ->
                new Event.OffsetSighting(from, name, new Pose2(offset.x(), offset.y(), 0), OF_PILLAR, 0, time);
            case REFLECTOR -> new Event.Sighting(from, name, bearing, distance, 0, time);
            case LAMP -> new Event.Sighting(from, name, bearing, null, 0, time);
            case BEACON -> new Event.Sighting(from, name, null, distance, 0, time);
        };
    }
}
