package dev.homeward.bench.internal.studies;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.Reading;
import dev.homeward.solver.internal.factor.VariableId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;

/** Robots that wander over a square floor: their true poses, and noisy events about them. */
final class Scene {
    /** What ties a pose to the rest. */
    enum Sensor {
        CLOSURE,
        HOMING,
        BEARING,
        RANGE,
        RANGE_AND_BEARING,
        GPS,
        POINTS,
        TAGS
    }

    private static final double HALF_WIDTH = 10;
    private static final int LANDMARKS = 8;

    final Random random;
    final Map<VariableId, Pose2> truth = new LinkedHashMap<>();
    final List<Event> events = new ArrayList<>();

    /** The events that a perfect judge would leave out. */
    final Set<Event> wrong = new HashSet<>();

    /** Poses that the measurements cannot place, however they are judged. */
    final Set<PoseId> unknowable = new HashSet<>();

    final Sensor sensor;
    final double stepMetres;
    final int stepsPerLink;
    boolean robust;

    /** For one metre. */
    double sigmaMetres;

    double sigmaRadians;
    private final double linkNoise;
    private final Map<String, Long> newest = new HashMap<>();
    private final Map<String, Double> curvature = new HashMap<>();

    Scene(long seed) {
        random = new Random(new Random(seed).nextLong());
        sensor = Sensor.values()[random.nextInt(Sensor.values().length)];
        stepMetres = random.nextDouble(0.2, 1);
        stepsPerLink = (int) Math.max(1, Math.round(random.nextDouble(0.5, 2) / stepMetres));
        sigmaMetres = random.nextDouble(0.01, 0.04);
        sigmaRadians = random.nextDouble(0.005, 0.02);
        linkNoise = random.nextDouble(0.5, 2);
        for (int i = 0; i < LANDMARKS; i++) {
            truth.put(new VariableId.OfLandmark("l" + i), anywhere());
        }
    }

    Pose2 anywhere() {
        return new Pose2(
                random.nextDouble(-HALF_WIDTH, HALF_WIDTH),
                random.nextDouble(-HALF_WIDTH, HALF_WIDTH),
                random.nextDouble(-Math.PI, Math.PI));
    }

    Pose2 truth(PoseId pose) {
        return Objects.requireNonNull(truth.get(new VariableId.OfPose(pose)));
    }

    PoseId newest(String robot) {
        return new PoseId(robot, Objects.requireNonNull(newest.get(robot)));
    }

    /** Puts a robot's next pose somewhere, without an event. */
    PoseId put(String robot, Pose2 at) {
        newest.merge(robot, 0L, (id, unused) -> id + 1);
        truth.put(new VariableId.OfPose(newest(robot)), at);
        return newest(robot);
    }

    void startSurveyed(String robot) {
        Pose2 at = anywhere();
        events.add(new Event.Pose(robot, put(robot, at).id(), at, true));
    }

    /** Its curvature wanders, and it turns back at the walls. */
    Pose2 nextMotion(String robot) {
        Pose2 at = truth(newest(robot));
        double wander = curvature.merge(
                robot,
                0.15 * Math.sqrt(stepMetres) * random.nextGaussian(),
                (old, change) -> old * (1 - stepMetres / 5) + change);
        double toCentre = Pose2.wrap(Math.atan2(-at.y(), -at.x()) - at.theta());
        boolean outside = Math.max(Math.abs(at.x()), Math.abs(at.y())) > 0.8 * HALF_WIDTH;
        return new Pose2(stepMetres, 0, stepMetres * (outside ? 0.5 * Math.max(-1, Math.min(1, toCentre)) : wander));
    }

    Event drive(String robot) {
        Pose2 motion = nextMotion(robot);
        return drive(robot, motion, motion);
    }

    Event drive(String robot, Pose2 actual, Pose2 believed) {
        PoseId from = newest(robot);
        put(robot, truth(from).compose(actual));
        double root = Math.sqrt(stepMetres);
        Event odometry = new Event.Odometry(
                robot,
                from.id(),
                from.id() + 1,
                noisy(believed, sigmaMetres * root, sigmaRadians * root),
                Covariance.ofSigmas(sigmaMetres * root, sigmaMetres * root, sigmaRadians * root));
        events.add(odometry);
        return odometry;
    }

    /** Of the given robot's poses up to an id, the nearest that is over a metre away. */
    PoseId viewNear(PoseId pose, String robot, long lastId) {
        return LongStream.rangeClosed(0, lastId)
                .mapToObj(id -> new PoseId(robot, id))
                .min(Comparator.comparingDouble(view -> {
                    double metres = distance(truth(pose), truth(view));
                    return metres > 1 ? metres : 1e3;
                }))
                .orElseThrow();
    }

    boolean usesLandmarks() {
        return sensor == Sensor.POINTS || sensor == Sensor.TAGS;
    }

    /** Measures from a pose with the scene's sensor; the view counts only if that compares poses. */
    void link(PoseId from, PoseId view, boolean isWrong) {
        String landmark = "l" + random.nextInt(LANDMARKS);
        Pose2 target =
                usesLandmarks() ? Objects.requireNonNull(truth.get(new VariableId.OfLandmark(landmark))) : truth(view);
        Pose2 own = isWrong ? anywhere() : truth(from);
        Pose2 seen = own.between(target);
        double metres = 0.05 * linkNoise;
        double radians = 0.02 * linkNoise;
        Pose2 measured = noisy(seen, metres, radians);
        Reading bearing = new Reading(Math.atan2(seen.y(), seen.x()) + radians * random.nextGaussian(), radians);
        Reading range = new Reading(Math.abs(distance(own, target) + metres * random.nextGaussian()), metres);
        Covariance noise = Covariance.ofSigmas(metres, metres, radians);
        OptionalDouble noTime = OptionalDouble.empty();
        Event event = switch (sensor) {
            case CLOSURE -> new Event.Closure(from, view, measured, noise, 0, noTime);
            case HOMING -> new Event.Homing(from, view, bearing, new Reading(measured.theta(), radians), null, noTime);
            case BEARING -> new Event.Homing(from, view, bearing, null, null, noTime);
            case RANGE -> new Event.Homing(from, view, null, null, range, noTime);
            case RANGE_AND_BEARING -> new Event.Homing(from, view, bearing, null, range, noTime);
            case GPS -> {
                Pose2 fix = noisy(own, 2 * metres, 0);
                yield Event.Prior.ofPosition(from.robot(), from.id(), fix.x(), fix.y(), 2 * metres);
            }
            case POINTS -> new Event.Sighting(from.robot(), from.id(), landmark, bearing, range);
            case TAGS -> new Event.OffsetSighting(from.robot(), from.id(), landmark, measured, noise);
        };
        events.add(event);
        if (isWrong) {
            wrong.add(event);
        }
    }

    Pose2 noisy(Pose2 exact, double metres, double radians) {
        return new Pose2(
                exact.x() + metres * random.nextGaussian(),
                exact.y() + metres * random.nextGaussian(),
                Pose2.wrap(exact.theta() + radians * random.nextGaussian()));
    }

    static double distance(Pose2 a, Pose2 b) {
        return Math.hypot(a.x() - b.x(), a.y() - b.y());
    }
}
