package dev.homeward.bench.internal.sites;

import dev.homeward.simulator.internal.Misreading;
import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.Reading;
import dev.homeward.solver.SteadyError;
import dev.homeward.solver.internal.Geometry;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Robots that weave round a yard at a changing speed, with every kind of measurement. A test gives them their steady errors. */
final class Yard {
    static final int LAP = 100;
    private static final Covariance STEP = Covariance.ofSigmas(0.01, 0.01, 0.005);
    private static final Covariance LINK = Covariance.ofSigmas(0.03, 0.03, 0.02);

    enum Sense {
        FIXES,
        TAGS,
        POSTS,
        CLOSURES,
        HOMING
    }

    final Map<PoseId, Pose2> poses = new LinkedHashMap<>();
    private final Map<String, Pose2> landmarks = new TreeMap<>();
    private final List<Event> events = new ArrayList<>();
    private final Random random = new Random(1);
    private final Set<Sense> senses;

    Yard(int robots, int steps, Sense... senses) {
        this(robots, steps, Yard::weaving, senses);
    }

    Yard(int robots, int steps, IntFunction<Pose2> path, Sense... senses) {
        this.senses = Set.of(senses);
        IntStream.range(0, 10)
                .forEach(i ->
                        landmarks.put("t" + i, path.apply(10 * i).compose(new Pose2(0, i % 2 == 0 ? 2.5 : -2.5, i))));
        for (int step = 0; step < steps; step++) {
            for (int robot = 0; robot < robots; robot++) {
                drive(new PoseId("r" + robot, step), path.apply(step + 7 * robot));
            }
        }
    }

    private static Pose2 weaving(int step) {
        double angle = 2 * Math.PI * step / LAP + 0.2 * Math.sin(6 * Math.PI * step / LAP);
        return new Pose2(
                12 * Math.sin(angle),
                5 * Math.sin(2 * angle),
                Math.atan2(10 * Math.cos(2 * angle), 12 * Math.cos(angle)));
    }

    private void drive(PoseId id, Pose2 at) {
        poses.put(id, at);
        events.add(
                id.id() == 0
                        ? new Event.Pose(id.robot(), 0, at, true)
                        : new Event.Odometry(
                                id.robot(),
                                id.id() - 1,
                                id.id(),
                                noisy(
                                        poses.get(new PoseId(id.robot(), id.id() - 1))
                                                .between(at),
                                        STEP),
                                STEP,
                                OptionalDouble.empty(),
                                OptionalDouble.of(0.5 * id.id())));
        if (senses.contains(Sense.FIXES) && id.id() > 0) {
            events.add(new Event.Prior(id.robot(), id.id(), noisy(at, LINK), LINK));
        }
        landmarks.forEach((name, place) -> {
            Pose2 seen = noisy(at.between(place), LINK);
            if (Geometry.length(seen) < 5 && Geometry.length(seen) > 1.5 && senses.contains(Sense.TAGS)) {
                events.add(new Event.OffsetSighting(id.robot(), id.id(), name, seen, LINK));
            }
            if (Geometry.length(seen) < 5 && Geometry.length(seen) > 1.5 && senses.contains(Sense.POSTS)) {
                events.add(new Event.Sighting(
                        id.robot(),
                        id.id(),
                        name,
                        bearing(at.between(place)),
                        new Reading(Geometry.length(seen), 0.03)));
            }
        });
        PoseId view = new PoseId("r0", id.id() - LAP - 3 - random.nextInt(4));
        if (view.id() >= 0 && senses.contains(Sense.CLOSURES)) {
            events.add(new Event.Closure(
                    id, view, noisy(at.between(poses.get(view)), LINK), LINK, 0, OptionalDouble.empty()));
        }
        if (view.id() >= 0 && senses.contains(Sense.HOMING)) {
            Pose2 seen = at.between(poses.get(view));
            events.add(new Event.Homing(
                    id,
                    view,
                    bearing(seen),
                    new Reading(noisy(seen, LINK).theta(), 0.02),
                    null,
                    OptionalDouble.empty()));
        }
    }

    private Reading bearing(Pose2 seen) {
        return new Reading(Math.atan2(seen.y(), seen.x()) + 0.02 * random.nextGaussian(), 0.02);
    }

    private Pose2 noisy(Pose2 exact, Covariance noise) {
        return new Pose2(
                exact.x() + Math.sqrt(noise.xx()) * random.nextGaussian(),
                exact.y() + Math.sqrt(noise.yy()) * random.nextGaussian(),
                exact.theta() + Math.sqrt(noise.tt()) * random.nextGaussian());
    }

    List<Event> events(Function<PoseId, Map<SteadyError, Double>> errors) {
        return new ArrayList<>(new Misreading(poses, landmarks, errors).of(events));
    }

    List<Event> events(Map<SteadyError, Double> errors) {
        return events(pose -> errors);
    }

    /** The root mean square over the poses from this id on. */
    double error(Drive drive, int from) {
        return Math.sqrt(poses.keySet().stream()
                .filter(id -> id.id() >= from)
                .mapToDouble(id -> Math.pow(Geometry.distance(drive.present(drive.poses.get(id)), poses.get(id)), 2))
                .average()
                .orElseThrow());
    }
}
