package dev.homeward.simulator.internal;

import dev.homeward.simulator.internal.SitePlan.Link;
import dev.homeward.simulator.internal.SitePlan.Start;
import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.Marginal;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;

/** Lays out the site of a {@link SitePlan}, and drives its robots round it. */
final class RandomDrive {
    private static final double SIGHT_METRES = 5;

    /** Nearer than this, the noise of a bearing or a range would not be Gaussian. */
    static final double NEAREST_METRES = 0.8;

    private static final double VIEWS_APART_METRES = 2.5;
    private static final Covariance OF_CLOSURE = Covariance.ofSigmas(0.05, 0.05, 0.02);
    private static final Covariance OF_SURVEY = Covariance.ofSigmas(0.05, 0.05, 0.02);
    private static final Map<Link, Fixture.Kind> FIXTURES = Map.of(
            Link.MARKERS, Fixture.Kind.TAG,
            Link.BEARINGS, Fixture.Kind.LAMP,
            Link.RANGES, Fixture.Kind.BEACON,
            Link.POINTS, Fixture.Kind.REFLECTOR);

    private record Placed(Link link, Fixture fixture) {}

    private final class Driver {
        final Start start;
        final int firstStation;
        final int breaksAt;
        String name;
        long id;
        int steps;
        double swayMetres;

        Driver(int index, int firstStation) {
            this.firstStation = firstStation;
            start = plan.starts().get(index);
            name = "r" + index;
            breaksAt = noise.happens(plan.breaks()) ? noise.between(2, plan.steps() - 2) : -1;
        }
    }

    private final SitePlan plan;
    private final Noise noise;
    private final Route route;
    private final HomingSensor sensor;
    private final double gpsMetres;
    private final double shareSeen;
    private final List<Placed> fixtures = new ArrayList<>();
    private final List<PoseId> views = new ArrayList<>();
    private final List<Event> events = new ArrayList<>();
    private final Map<PoseId, Pose2> poses = new LinkedHashMap<>();

    /** The site's corner in the world. */
    private Pose2 corner = Pose2.ORIGIN;

    RandomDrive(SitePlan plan, Noise noise) {
        this.plan = plan;
        this.noise = noise;
        double w = plan.width();
        double h = plan.height();
        route = noise.happens(0.5)
                ? new Route(new double[][] {{0, 0}, {w, 0}, {w, h}, {0, h}})
                : new Route(new double[][] {{0, 0}, {w, 0}, {w, h / 2}, {w / 2, h / 2}, {w / 2, h}, {0, h}});
        sensor = new HomingSensor(noise.fork(1), 0);
        gpsMetres = Noise.rounded(noise.uniform(0.1, 1.5));
        shareSeen = noise.uniform(0.2, 0.8);
    }

    RandomSite run() {
        List<Driver> drivers = new ArrayList<>();
        int spread = noise.happens(0.25) ? 10 : route.length();
        int first = noise.between(0, route.length());
        while (drivers.size() < plan.starts().size()) {
            drivers.add(new Driver(drivers.size(), first + (drivers.isEmpty() ? 0 : noise.between(0, spread))));
        }
        double away = noise.happens(0.3) ? 4e6 : 50;
        corner = plan.knowsWorld()
                ? new Pose2(noise.uniform(-away, away), noise.uniform(-away, away), noise.uniform(-Math.PI, Math.PI))
                : route.at(first).between(Pose2.ORIGIN);
        plan.firstStep().keySet().stream().filter(FIXTURES::containsKey).forEach(this::putUp);
        for (int step = 0; step < plan.steps(); step++) {
            if (plan.has(Link.SURVEYS, step) && !plan.has(Link.SURVEYS, step - 1)) {
                survey();
            }
            for (Driver driver : drivers) {
                while (driver.steps <= (driver.equals(drivers.get(0)) ? Math.max(1, step) : step)) {
                    // The first robot's first step comes before all others, as it chooses the map's frame.
                    measure(drive(driver, driver.steps), driver.steps++);
                }
            }
        }
        Map<String, Pose2> landmarks = new LinkedHashMap<>();
        fixtures.forEach(placed ->
                landmarks.put(placed.fixture().name(), placed.fixture().truth()));
        return new RandomSite(plan, List.copyOf(events), poses, landmarks);
    }

    private void putUp(Link link) {
        for (int left = noise.between(2, 4 + route.length() / 10); left > 0; left--) {
            Pose2 beside = new Pose2(0, noise.eitherWay(1.2, 3.5), noise.uniform(-Math.PI, Math.PI));
            Fixture.Kind kind = link == Link.POINTS && noise.happens(0.5)
                    ? Fixture.Kind.PILLAR
                    : Objects.requireNonNull(FIXTURES.get(link));
            Pose2 place =
                    corner.compose(route.at(noise.between(0, route.length()))).compose(beside);
            fixtures.add(new Placed(link, new Fixture("l" + fixtures.size(), kind, Noise.rounded(place))));
        }
    }

    private void survey() {
        double share = noise.uniform(0.2, 1);
        double exact = noise.uniform(-0.5, 1.5);
        for (Placed placed : fixtures) {
            if (noise.happens(share)) {
                Fixture fixture = placed.fixture();
                boolean isExact = noise.happens(exact);
                Pose2 at = isExact ? fixture.truth() : disturb(fixture.truth(), OF_SURVEY);
                OptionalDouble theta = fixture.kind() == Fixture.Kind.TAG && noise.happens(0.6)
                        ? OptionalDouble.of(at.theta())
                        : OptionalDouble.empty();
                Covariance stated = theta.isPresent() ? OF_SURVEY : withoutHeading(Math.sqrt(OF_SURVEY.xx()));
                events.add(new Event.Survey(fixture.name(), at.x(), at.y(), theta, isExact ? null : stated, 0));
            }
        }
    }

    private PoseId drive(Driver driver, int step) {
        driver.swayMetres = 0.95 * driver.swayMetres + noise.gaussian(0.04);
        boolean isFirst = poses.isEmpty();
        Pose2 truth = Noise.rounded(corner.compose(route.at(driver.firstStation + step))
                .compose(isFirst ? Pose2.ORIGIN : new Pose2(0, driver.swayMetres, noise.gaussian(0.02))));
        boolean restarts = step == driver.breaksAt && noise.happens(0.5);
        if (restarts) {
            if (noise.happens(0.5)) {
                events.add(new Event.Leave(driver.name));
            }
            driver.name += "b";
            driver.id = 0;
        }
        PoseId pose = new PoseId(driver.name, driver.id++);
        poses.put(pose, truth);
        if (pose.id() == 0 && driver.start != Start.UNKNOWN) {
            boolean fixed = driver.start == Start.SURVEYED && !restarts;
            events.add(new Event.Pose(
                    pose.robot(), 0, fixed || isFirst ? truth : Noise.rounded(noise.disturb(truth, 1, 0.2)), fixed));
        } else if (pose.id() > 0 && step != driver.breaksAt) {
            Covariance stated = Covariance.ofSigmas(2 * plan.wheelNoise(), 2 * plan.wheelNoise(), plan.wheelNoise());
            Pose2 motion = truthOf(new PoseId(pose.robot(), pose.id() - 1)).between(truth);
            events.add(new Event.Odometry(pose.robot(), pose.id() - 1, pose.id(), disturb(motion, stated), stated));
        }
        return pose;
    }

    private void measure(PoseId pose, int step) {
        Pose2 truth = truthOf(pose);
        List<PoseId> near =
                views.stream().filter(view -> isInSight(truth, truthOf(view))).toList();
        if (!near.isEmpty()) {
            PoseId view = near.get(noise.between(0, near.size() - 1));
            if (plan.has(Link.HOMING, step) && noise.happens(0.8)) {
                events.add(sensor.measure(pose, truth, view, truthOf(view), step));
            }
            if (plan.has(Link.CLOSURES, step) && noise.happens(0.15)) {
                Pose2 motion = disturb(truth.between(truthOf(view)), OF_CLOSURE);
                events.add(new Event.Closure(pose, view, motion, OF_CLOSURE, 0, OptionalDouble.empty()));
            }
        }
        boolean storesViews = plan.has(Link.HOMING, plan.steps()) || plan.has(Link.CLOSURES, plan.steps());
        if (storesViews && views.stream().allMatch(view -> distance(truth, truthOf(view)) > VIEWS_APART_METRES)) {
            views.add(pose);
            events.add(new Event.Keep(pose));
        }
        for (Placed placed : fixtures) {
            if (plan.has(placed.link(), step)
                    && isInSight(truth, placed.fixture().truth())
                    && noise.happens(shareSeen)) {
                events.add(placed.fixture().sighting(pose, truth, OptionalDouble.empty(), noise));
            }
        }
        if (plan.has(Link.GPS, step) && noise.happens(0.25)) {
            Pose2 fix = Noise.rounded(noise.disturb(new Pose2(truth.x(), truth.y(), 0), gpsMetres, 0));
            events.add(new Event.Prior(pose.robot(), pose.id(), fix, withoutHeading(gpsMetres)));
        }
    }

    private Pose2 truthOf(PoseId pose) {
        return Objects.requireNonNull(poses.get(pose));
    }

    private Pose2 disturb(Pose2 exact, Covariance stated) {
        return Noise.rounded(noise.disturb(exact, Math.sqrt(stated.xx()), Math.sqrt(stated.tt())));
    }

    private static Covariance withoutHeading(double metres) {
        return new Covariance(metres * metres, 0, 0, metres * metres, 0, Marginal.UNKNOWN);
    }

    private static boolean isInSight(Pose2 from, Pose2 to) {
        return distance(from, to) > NEAREST_METRES && distance(from, to) < SIGHT_METRES;
    }

    private static double distance(Pose2 a, Pose2 b) {
        return StrictMath.hypot(a.x() - b.x(), a.y() - b.y());
    }
}
