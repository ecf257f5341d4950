package dev.homeward.simulator.internal;

import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.Reading;
import java.util.OptionalDouble;

/** Visual homing without the images: the true angles plus noise or, now and then, random angles. */
final class HomingSensor {
    private static final double SIGMA_RADIANS = 0.05;

    private final Noise noise;
    private final Noise mistakes;
    private final double wrongShare;

    /** Mistakes have their own stream, so that their share changes nothing else in a run. */
    HomingSensor(Noise noise, double wrongShare) {
        this.noise = noise;
        this.mistakes = noise.fork(0);
        this.wrongShare = wrongShare;
    }

    Event.Homing measure(PoseId from, Pose2 trueFrom, PoseId to, Pose2 trueTo, double time) {
        Pose2 seen = trueFrom.between(trueTo);
        double bearing = StrictMath.atan2(seen.y(), seen.x()) + noise.gaussian(SIGMA_RADIANS);
        double compass = seen.theta() + noise.gaussian(SIGMA_RADIANS);
        if (mistakes.uniform(0, 1) < wrongShare) {
            bearing = mistakes.uniform(-Math.PI, Math.PI);
            compass = mistakes.uniform(-Math.PI, Math.PI);
        }
        return new Event.Homing(from, to, reading(bearing), reading(compass), null, OptionalDouble.of(time));
    }

    private static Reading reading(double angle) {
        return new Reading(Noise.rounded(Pose2.wrap(angle)), SIGMA_RADIANS);
    }
}
