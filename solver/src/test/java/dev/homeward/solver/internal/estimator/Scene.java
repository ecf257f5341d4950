package dev.homeward.solver.internal.estimator;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.Reading;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.stream.IntStream;

/** The true path of robot "r", and noisy events about it. */
final class Scene {
    static final Covariance NOISE = Covariance.ofSigmas(0.01, 0.01, 0.01);
    static final Pose2 AHEAD = new Pose2(1, 0, 0);

    final List<Pose2> truth = new ArrayList<>(List.of(Pose2.ORIGIN));
    final List<Event> events = new ArrayList<>();
    private final Random random;

    Scene(long seed) {
        random = new Random(seed);
    }

    /** Back and forth in lanes of ten poses, homing to the three nearest views of the lane before. */
    static Scene lanes(long seed, int poses) {
        Scene scene = new Scene(seed);
        for (int id = 1; id < poses; id++) {
            int lane = id / 10;
            scene.driveTo(new Pose2(0.5 * (lane % 2 == 0 ? id % 10 : 9 - id % 10), 0.5 * lane, lane % 2 * Math.PI));
            int beside = 20 * lane - 1 - id;
            for (int view = Math.max(beside - 1, Math.max(0, 10 * lane - 10));
                    view <= beside + 1 && view < 10 * lane;
                    view++) {
                scene.home(id, view);
            }
        }
        return scene;
    }

    /** Laps of a circle with steps of about a metre; from the second on, every {@code every}th pose closes a loop. */
    static Scene laps(long seed, int posesPerLap, int poses, int every) {
        Scene scene = new Scene(seed);
        for (int id = 1; id < poses; id++) {
            scene.driveTo(scene.truth.get(id - 1).compose(new Pose2(1, 0, 2 * Math.PI / posesPerLap)));
            if (id >= posesPerLap && id % every == 0) {
                scene.events.add(
                        new Event.Closure("r", id, id - posesPerLap, scene.measure(id, id - posesPerLap), NOISE));
            }
        }
        return scene;
    }

    void driveTo(Pose2 pose) {
        truth.add(pose);
        int id = truth.size() - 1;
        events.add(new Event.Odometry(
                "r", id - 1, id, measure(id - 1, id), NOISE, OptionalDouble.empty(), OptionalDouble.of(id)));
    }

    void home(int from, int to) {
        Pose2 seen = truth.get(from).between(truth.get(to));
        double bearing = Math.atan2(seen.y(), seen.x()) + 0.02 * random.nextGaussian();
        events.add(new Event.Homing(
                "r",
                from,
                to,
                new Reading(bearing, 0.02),
                new Reading(seen.theta() + 0.02 * random.nextGaussian(), 0.02)));
    }

    Pose2 measure(int from, int to) {
        Pose2 exact = truth.get(from).between(truth.get(to));
        return new Pose2(
                exact.x() + 0.01 * random.nextGaussian(),
                exact.y() + 0.01 * random.nextGaussian(),
                exact.theta() + 0.01 * random.nextGaussian());
    }

    static List<Event> line(String robot, int from, int to) {
        return IntStream.range(from, to)
                .<Event>mapToObj(id -> step(robot, id, id + 1))
                .toList();
    }

    static Event.Closure closure(String robot, long from, String toRobot, long to, Pose2 motion) {
        return new Event.Closure(
                new PoseId(robot, from), new PoseId(toRobot, to), motion, NOISE, 0, OptionalDouble.empty());
    }

    /** Of a point, without noise, and with those readings that are asked for. */
    static Event.Sighting sighting(
            String robot, long id, Pose2 pose, String landmark, Pose2 place, boolean bearing, boolean distance) {
        Pose2 seen = pose.between(place);
        return new Event.Sighting(
                robot,
                id,
                landmark,
                bearing ? new Reading(Math.atan2(seen.y(), seen.x()), 0.01) : null,
                distance ? new Reading(Math.hypot(seen.x(), seen.y()), 0.05) : null);
    }

    static Event.Odometry step(String robot, long from, long to) {
        return new Event.Odometry(robot, from, to, AHEAD, NOISE);
    }

    static Event.Odometry step(long from, long to) {
        return step("r", from, to);
    }

    static Event.Homing bearing(String robot, long from, String toRobot, long to, double angle) {
        return new Event.Homing(
                new PoseId(robot, from),
                new PoseId(toRobot, to),
                new Reading(angle, 0.02),
                null,
                null,
                OptionalDouble.empty());
    }
}
