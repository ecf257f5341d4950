package dev.homeward.solver;

import dev.homeward.solver.internal.Checks;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * What a robot tells its map. Constructors throw {@link InvalidEventException}, so an event that exists is valid.
 *
 * <p>A {@code time} labels the pose that an event creates. It never decides order or window.
 */
public sealed interface Event {
    /** Starts a stretch of trajectory at a guess, or at a surveyed place if {@code fixed}. */
    record Pose(PoseId id, Pose2 at, boolean fixed, OptionalDouble time) implements Event {
        public Pose {
            Checks.name("robot", id.robot());
            Checks.id("id", id.id());
            Checks.coordinate("x", at.x());
            Checks.coordinate("y", at.y());
            Checks.finite("theta", at.theta());
            checkTime(time);
        }

        public Pose(String robot, long id, Pose2 at, boolean fixed) {
            this(new PoseId(robot, id), at, fixed, OptionalDouble.empty());
        }
    }

    /**
     * Pose {@code to} in the frame of pose {@code from}. Creates whichever of the two is new.
     *
     * @param distanceSigma if present, adds a term on the length of the motion
     */
    record Odometry(
            String robot,
            long from,
            long to,
            Pose2 motion,
            Covariance covariance,
            OptionalDouble distanceSigma,
            OptionalDouble time)
            implements Event {
        public Odometry {
            checkEnds(new PoseId(robot, from), new PoseId(robot, to));
            checkMotion(motion);
            distanceSigma.ifPresent(sigma -> Checks.sigma("distance_sigma", sigma));
            checkTime(time);
        }

        public Odometry(String robot, long from, long to, Pose2 motion, Covariance covariance) {
            this(robot, from, to, motion, covariance, OptionalDouble.empty(), OptionalDouble.empty());
        }
    }

    /**
     * Pose {@code to} in the frame of pose {@code from}, from place recognition, so it may be wrong.
     *
     * @param repeat tells apart closures that are otherwise equal and are all meant to count; usually 0
     */
    record Closure(PoseId from, PoseId to, Pose2 motion, Covariance covariance, int repeat, OptionalDouble time)
            implements Event {
        public Closure {
            checkEnds(from, to);
            checkMotion(motion);
            Checks.id("repeat", repeat);
            checkTime(time);
        }

        public Closure(String robot, long from, long to, Pose2 motion, Covariance covariance) {
            this(new PoseId(robot, from), new PoseId(robot, to), motion, covariance, 0, OptionalDouble.empty());
        }
    }

    /**
     * A comparison of the views at two poses. At least one reading is needed.
     *
     * @param bearing the direction to {@code to}, seen from {@code from}
     * @param compass the heading of {@code to} minus that of {@code from}
     */
    record Homing(
            PoseId from,
            PoseId to,
            @Nullable Reading bearing,
            @Nullable Reading compass,
            @Nullable Reading distance,
            OptionalDouble time)
            implements Event {
        public Homing {
            checkEnds(from, to);
            if (bearing == null && compass == null && distance == null) {
                throw new InvalidEventException("homing needs at least one of 'bearing', 'compass' and 'distance'");
            }
            checkReading("bearing", "bearing_sigma", bearing);
            checkReading("compass", "compass_sigma", compass);
            checkReading("distance", "distance_sigma", distance);
            if (distance != null) {
                Checks.coordinate("distance", distance.value());
                if (distance.value() < 0) {
                    throw Checks.invalid("distance", "must not be negative, but is " + distance.value());
                }
            }
            checkTime(time);
        }

        public Homing(String robot, long from, long to, @Nullable Reading bearing, @Nullable Reading compass) {
            this(new PoseId(robot, from), new PoseId(robot, to), bearing, compass, null, OptionalDouble.empty());
        }
    }

    /** Has the batch solve the whole map and publish all of it. */
    record Flush() implements Event {}

    /** Bridges gaps, rejects what still waits, flushes, and then forgets the map. */
    record End() implements Event {}

    private static void checkEnds(PoseId from, PoseId to) {
        Checks.name("robot", from.robot());
        if (!to.robot().equals(from.robot())) {
            Checks.name("to_robot", to.robot());
        }
        Checks.id("from", from.id());
        Checks.id("to", to.id());
        if (from.equals(to)) {
            throw Checks.invalid("from", "and 'to' are both " + from.id() + ", but a measurement joins two poses");
        }
    }

    private static void checkMotion(Pose2 motion) {
        Checks.coordinate("dx", motion.x());
        Checks.coordinate("dy", motion.y());
        Checks.finite("dtheta", motion.theta());
    }

    private static void checkReading(String field, String sigmaField, @Nullable Reading reading) {
        if (reading != null) {
            Checks.finite(field, reading.value());
            Checks.sigma(sigmaField, reading.sigma());
        }
    }

    private static void checkTime(OptionalDouble time) {
        Checks.finite("time", time.orElse(0));
    }
}
