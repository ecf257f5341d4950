package dev.homeward.solver.internal.estimator;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.Reading;
import dev.homeward.solver.SteadyError;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Random;

/** Random input for property tests. */
final class Anything {
    private Anything() {}

    static EstimatorOptions options(Random random) {
        return EstimatorOptions.defaults()
                .withWindow(random.nextInt(1, 12))
                .withHistory(random.nextInt(1, 60))
                .withMaxIterations(random.nextInt(1, 20))
                .withWarmStart(random.nextInt(4) > 0)
                .withRobust(random.nextBoolean())
                .withCovariance(random.nextBoolean())
                .withCalibrate(random.nextBoolean());
    }

    /** Three robots, with gaps, reused ids and measurements that contradict each other. */
    static Event event(Random random, int[] newest) {
        int robot = random.nextInt(3);
        int other = (robot + random.nextInt(3)) % 3;
        PoseId from = new PoseId("r" + robot, Math.max(1, newest[robot] + random.nextInt(-3, 2)));
        PoseId to = new PoseId(
                "r" + other, robot == other ? random.nextLong(from.id()) : random.nextLong(newest[other] + 2L));
        Pose2 motion = new Pose2(random.nextDouble(-1, 1), random.nextDouble(-1, 1), random.nextDouble(-1, 1));
        Covariance noise = Covariance.ofSigmas(0.1, random.nextInt(20) == 0 ? 1e300 : 0.01, 0.1);
        String landmark = "l" + random.nextInt(4);
        int kind = random.nextInt(60);
        if (kind == 59) {
            SteadyError error = List.of(SteadyError.values()).get(random.nextInt(SteadyError.values().length));
            return new Event.Calibration(
                    from.robot(), Map.of(error, error.nominal() + motion.x() / 2), random.nextInt(4));
        }
        if (kind >= 56) {
            return kind == 56
                    ? new Event.Leave(from.robot())
                    : new Event.Survey(
                            landmark,
                            motion.x(),
                            motion.y(),
                            robot == 0 ? OptionalDouble.of(1) : OptionalDouble.empty(),
                            kind == 57 ? null : Scene.NOISE,
                            random.nextInt(4));
        }
        if (kind >= 40) {
            Reading reading = new Reading(Math.abs(motion.theta()), 0.1);
            return switch (kind) {
                case 40, 41 -> new Event.Keep(from);
                case 42 -> new Event.Release(from);
                case 43 -> new Event.ReleaseLandmark(landmark);
                case 44 ->
                    new Event.Landmark(
                            landmark,
                            motion.x(),
                            motion.y(),
                            robot == 0 ? OptionalDouble.of(1) : OptionalDouble.empty(),
                            random.nextInt(3) == 0);
                case 45 -> new Event.Prior(from, motion, noise, 0, OptionalDouble.empty());
                case 46 -> Event.Prior.ofPosition(from.robot(), from.id(), motion.x(), motion.y(), 1);
                case 47 -> new Event.OffsetSighting(from.robot(), from.id(), landmark, motion, noise);
                default ->
                    new Event.Sighting(
                            from.robot(),
                            from.id(),
                            landmark,
                            kind % 2 == 0 ? reading : null,
                            kind % 2 == 1 || kind == 48 ? reading : null);
            };
        }
        if (kind == 0) {
            return new Event.Flush();
        } else if (kind < 4) {
            return new Event.Pose(from, motion, random.nextBoolean(), OptionalDouble.of(kind));
        } else if (kind < 8) {
            return new Event.Closure(from, to, motion, noise, 0, OptionalDouble.empty());
        } else if (kind < 16) {
            Reading angle = new Reading(motion.theta(), 0.1);
            return new Event.Homing(
                    from,
                    to,
                    angle,
                    kind < 12 ? angle : null,
                    kind % 3 == 0 ? new Reading(1, 0.1) : null,
                    OptionalDouble.empty());
        } else if (kind < 18) {
            return new Event.Odometry(from.robot(), from.id(), from.id() - 1, motion, noise);
        }
        newest[robot] += kind == 18 ? 2 : 1;
        return new Event.Odometry(from.robot(), newest[robot] - 1L, newest[robot], motion, noise);
    }
}
