package dev.homeward.simulator.internal;

import static dev.homeward.solver.SteadyError.ANTENNA_X;
import static dev.homeward.solver.SteadyError.ANTENNA_Y;
import static dev.homeward.solver.SteadyError.DELAY;
import static dev.homeward.solver.SteadyError.DISTANCE_SCALE;
import static dev.homeward.solver.SteadyError.HEADING_OFFSET;
import static dev.homeward.solver.SteadyError.RANGE_OFFSET;
import static dev.homeward.solver.SteadyError.RANGE_SCALE;
import static dev.homeward.solver.SteadyError.SENSOR_THETA;
import static dev.homeward.solver.SteadyError.SENSOR_X;
import static dev.homeward.solver.SteadyError.SENSOR_Y;
import static dev.homeward.solver.SteadyError.TURN_DRIFT;
import static dev.homeward.solver.SteadyError.TURN_SCALE;

import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.SteadyError;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * A {@link RandomSite} whose robots have steady errors: one kind or two, the same in all robots or of its own in each. Its
 * poses have times, and where there is GPS there may be a compass.
 *
 * @param without the events of well calibrated robots, with the same noise
 * @param errors by robot, those that are not nominal
 */
public record UncalibratedSite(
        RandomSite site, List<Event> events, List<Event> without, Map<String, Map<SteadyError, Double>> errors) {
    private static final double COMPASS_SIGMA = 0.05;

    public static UncalibratedSite draw(long seed) {
        RandomSite site = RandomSite.draw(seed);
        Noise noise = new Noise(seed).fork(2);
        boolean hasCompass = site.plan().firstStep().containsKey(SitePlan.Link.GPS) && noise.happens(0.5);
        List<Event> without = timed(site, hasCompass, noise);
        List<SteadyError> possible = possible(site.plan(), hasCompass);
        int count = noise.happens(0.4) ? 2 : 1;
        boolean isAlike = noise.happens(0.5);
        Map<String, Map<SteadyError, Double>> errors = new TreeMap<>();
        Map<SteadyError, Double> own = draw(possible, count, noise);
        for (String robot :
                site.poses().keySet().stream().map(PoseId::robot).distinct().toList()) {
            errors.put(robot, own);
            own = isAlike ? own : draw(possible, noise.between(0, count), noise);
        }
        return new UncalibratedSite(
                site,
                new Misreading(site.poses(), site.landmarks(), pose -> errors.getOrDefault(pose.robot(), Map.of()))
                        .of(without),
                without,
                errors);
    }

    /** Those that act on the site's kinds of link. The wheels' scale needs something else to give a length. */
    private static List<SteadyError> possible(SitePlan plan, boolean hasCompass) {
        Set<SitePlan.Link> links = plan.firstStep().keySet();
        boolean hasGps = links.contains(SitePlan.Link.GPS);
        boolean hasRanges = Stream.of(SitePlan.Link.POINTS, SitePlan.Link.MARKERS, SitePlan.Link.RANGES)
                .anyMatch(links::contains);
        return Arrays.stream(SteadyError.values())
                .filter(error -> switch (error) {
                    case TURN_SCALE, TURN_DRIFT -> true;
                    case DISTANCE_SCALE ->
                        hasGps
                                || links.contains(SitePlan.Link.CLOSURES)
                                || (hasRanges && links.contains(SitePlan.Link.SURVEYS));
                    case ANTENNA_X, DELAY -> hasGps;
                    case HEADING_OFFSET -> hasCompass;
                    case RANGE_SCALE, RANGE_OFFSET -> hasRanges;
                    case SENSOR_X, SENSOR_THETA ->
                        links.stream().anyMatch(link -> link != SitePlan.Link.GPS && link != SitePlan.Link.SURVEYS);
                    case ANTENNA_Y, SENSOR_Y -> false;
                })
                .toList();
    }

    private static Map<SteadyError, Double> draw(List<SteadyError> possible, int count, Noise noise) {
        Map<SteadyError, Double> errors = new EnumMap<>(SteadyError.class);
        List<SteadyError> left = new ArrayList<>(possible);
        for (int i = 0; i < count; i++) {
            SteadyError error = left.remove(noise.between(0, left.size() - 1));
            double largest = switch (error) {
                case DISTANCE_SCALE -> 0.08;
                case TURN_SCALE, RANGE_SCALE -> 0.15;
                case TURN_DRIFT -> 0.02;
                case HEADING_OFFSET, SENSOR_THETA -> 0.3;
                default -> 0.6;
            };
            errors.put(error, error.nominal() + noise.eitherWay(largest / 10, largest));
            if ((error == ANTENNA_X || error == SENSOR_X) && noise.happens(0.5)) {
                errors.put(error == ANTENNA_X ? ANTENNA_Y : SENSOR_Y, noise.uniform(-largest, largest) / 2);
            }
        }
        return errors;
    }

    /** The robots speed up and slow down, which tells a delay from an antenna. */
    private static List<Event> timed(RandomSite site, boolean hasCompass, Noise noise) {
        List<Event> events = new ArrayList<>();
        for (Event event : site.events()) {
            if (event instanceof Event.Odometry step) {
                double time = 0.7 * step.to() + 4 * StrictMath.sin(step.to() / 10.0);
                events.add(new Event.Odometry(
                        step.robot(),
                        step.from(),
                        step.to(),
                        step.motion(),
                        step.covariance(),
                        step.distanceSigma(),
                        OptionalDouble.of(time)));
            } else {
                events.add(event);
            }
            if (hasCompass && event instanceof Event.Prior fix) {
                double heading =
                        Objects.requireNonNull(site.poses().get(fix.id())).theta() + noise.gaussian(COMPASS_SIGMA);
                events.add(Event.Prior.ofHeading(fix.id().robot(), fix.id().id(), Pose2.wrap(heading), COMPASS_SIGMA));
            }
        }
        return events;
    }
}
