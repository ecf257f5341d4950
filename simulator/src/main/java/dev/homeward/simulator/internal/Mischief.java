package dev.homeward.simulator.internal;

import dev.homeward.simulator.internal.FaultySite.Cause;
import dev.homeward.simulator.internal.FaultySite.Fault;
import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.Reading;
import dev.homeward.solver.internal.EventOutline;
import dev.homeward.solver.internal.Geometry;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Puts faults into a site's events, each into another source. A changed reading keeps its noise. */
final class Mischief {
    /** A fault has at least so many readings, and leaves as many that are right. */
    private static final int FEWEST = 6;

    private static final Covariance UNKNOWN_STEP = Covariance.ofSigmas(100, 100, 10);

    private final RandomSite site;
    private final Noise noise;
    private final @Nullable Event[] sent;
    private final @Nullable Event[] declared;
    private final Map<Integer, Fault> causes = new HashMap<>();
    private final Set<String> spoilt = new HashSet<>();

    /** The indices of each landmark's sightings. */
    private final Map<String, List<Integer>> sightings;

    Mischief(RandomSite site, Noise noise) {
        this.site = site;
        this.noise = noise;
        sent = site.events().toArray(Event[]::new);
        declared = sent.clone();
        sightings = grouped(event -> event instanceof Event.Sighting seen
                ? seen.landmark()
                : event instanceof Event.OffsetSighting seen ? seen.landmark() : "");
    }

    /** With the chosen faults as they happen, and the others declared. */
    List<Event> events(Predicate<Fault> chosen) {
        return IntStream.range(0, sent.length)
                .mapToObj(i -> causes.containsKey(i) && chosen.test(causes.get(i)) ? sent[i] : declared[i])
                .filter(Objects::nonNull)
                .toList();
    }

    /** Empty if the site has nothing that could go wrong in this way. */
    Optional<Fault> add(Cause type) {
        Optional<Fault> fault = switch (type) {
            case MOVED, SHELF -> pick(sightings).flatMap(name -> move(type, name));
            case TWINS -> pick(sightings).flatMap(this::twin);
            case SURVEY -> misSurvey();
            case OFFSET_FIXES, FROZEN_FIXES, WILD_FIXES ->
                ofARobot(Event.Prior.class, type, priors -> spoilFixes(type, priors));
            case SLIP -> slip();
            case LINKS ->
                ofARobot(Event.Closure.class, type, this::spoilLinks)
                        .or(() -> ofARobot(Event.Homing.class, type, this::spoilLinks));
        };
        fault.ifPresent(added -> {
            spoilt.addAll(added.names());
            IntStream.range(0, sent.length)
                    .filter(i -> !Objects.equals(sent[i], declared[i]))
                    .forEach(i -> causes.putIfAbsent(i, added));
        });
        return fault;
    }

    private Map<String, List<Integer>> grouped(Function<Event, String> name) {
        Map<String, List<Integer>> groups = IntStream.range(0, sent.length)
                .boxed()
                .collect(Collectors.groupingBy(
                        i -> name.apply(site.events().get(i)), TreeMap::new, Collectors.toList()));
        groups.remove("");
        return groups;
    }

    private Optional<String> pick(Map<String, List<Integer>> groups) {
        return any(groups.keySet().stream()
                .filter(name -> Objects.requireNonNull(groups.get(name)).size() >= 2 * FEWEST && !spoilt.contains(name))
                .toList());
    }

    private <T> Optional<T> any(List<T> choices) {
        return choices.isEmpty() ? Optional.empty() : Optional.of(choices.get(noise.between(0, choices.size() - 1)));
    }

    private Optional<Fault> ofARobot(Class<? extends Event> kind, Cause type, Function<List<Integer>, String> spoil) {
        Map<String, List<Integer>> groups =
                grouped(event -> kind.isInstance(event) ? sender(event).robot() : "");
        return pick(groups)
                .map(robot -> new Fault(type, List.of(robot), spoil.apply(Objects.requireNonNull(groups.get(robot)))));
    }

    private static PoseId sender(Event event) {
        return EventOutline.of(event).poses().get(0);
    }

    private List<Integer> sightingsOf(String landmark) {
        return sightings.getOrDefault(landmark, List.of());
    }

    private Pose2 placeOf(String landmark) {
        return Objects.requireNonNull(site.landmarks().get(landmark));
    }

    private Pose2 shift(double least, double most) {
        return new Pose2(0, 0, noise.uniform(-Math.PI, Math.PI))
                .compose(new Pose2(least * StrictMath.pow(most / least, noise.uniform(0, 1)), 0, 0));
    }

    /** A shelf takes the landmark's nearest neighbours with it. */
    private Optional<Fault> move(Cause type, String name) {
        List<Integer> own = sightingsOf(name);
        int since = own.get(noise.between(FEWEST, own.size() - FEWEST));
        Pose2 shift = shift(0.6, 3);
        List<String> names = sightings.keySet().stream()
                .filter(other -> !spoilt.contains(other) && Geometry.distance(placeOf(name), placeOf(other)) < 6)
                .filter(other ->
                        sightingsOf(other).stream().filter(i -> i < since).count() >= FEWEST)
                .filter(other ->
                        sightingsOf(other).stream().filter(i -> i >= since).count() >= FEWEST)
                .sorted(Comparator.comparingDouble(other -> Geometry.distance(placeOf(name), placeOf(other))))
                .limit(type == Cause.SHELF ? noise.between(2, 4) : 1)
                .toList();
        if (type == Cause.SHELF && names.size() < 2) {
            return Optional.empty();
        }
        double turn = type == Cause.SHELF ? 0 : noise.gaussian(0.2);
        for (String moved : names) {
            Pose2 was = placeOf(moved);
            Pose2 is = new Pose2(was.x() + shift.x(), was.y() + shift.y(), was.theta() + turn);
            sightingsOf(moved).stream().filter(i -> i >= since).forEach(i -> {
                sent[i] = seenAt(site.events().get(i), moved, was, is);
                declared[i] = seenAt(site.events().get(i), moved + " moved", was, is);
            });
        }
        return Optional.of(new Fault(
                type,
                names,
                String.format(
                        Locale.ROOT,
                        "by %.1f m at %s",
                        Geometry.length(shift),
                        sender(site.events().get(since)))));
    }

    /** Null if it would now be too near for its noise to be Gaussian. */
    private @Nullable Event seenAt(Event sighting, String name, Pose2 was, Pose2 is) {
        Pose2 from = Objects.requireNonNull(site.poses().get(sender(sighting)));
        Pose2 before = from.between(was);
        Pose2 after = from.between(is);
        if (Geometry.length(after) < RandomDrive.NEAREST_METRES) {
            return null;
        }
        if (sighting instanceof Event.Sighting seen) {
            double turn = StrictMath.atan2(after.y(), after.x()) - StrictMath.atan2(before.y(), before.x());
            return new Event.Sighting(
                    seen.from(),
                    name,
                    plus(seen.bearing(), Pose2.wrap(turn)),
                    plus(seen.distance(), Geometry.length(after) - Geometry.length(before)),
                    0,
                    seen.time());
        }
        Event.OffsetSighting seen = (Event.OffsetSighting) sighting;
        Pose2 offset = new Pose2(
                seen.offset().x() + after.x() - before.x(),
                seen.offset().y() + after.y() - before.y(),
                Pose2.wrap(seen.offset().theta() + after.theta() - before.theta()));
        return new Event.OffsetSighting(seen.from(), name, offset, seen.covariance(), 0, seen.time());
    }

    private static @Nullable Reading plus(@Nullable Reading reading, double change) {
        return reading == null ? null : new Reading(reading.value() + change, reading.sigma());
    }

    /** Another landmark of the same sort gets its name, and has no survey. */
    private Optional<Fault> twin(String name) {
        return any(sightings.keySet().stream()
                        .filter(other -> !spoilt.contains(other)
                                && sightingsOf(other).size() >= FEWEST
                                && sort(other).equals(sort(name)))
                        .filter(other -> Geometry.distance(placeOf(name), placeOf(other)) > 2)
                        .toList())
                .map(other -> {
                    sightingsOf(other)
                            .forEach(i -> sent[i] = seenAt(site.events().get(i), name, placeOf(other), placeOf(other)));
                    surveys().getOrDefault(other, List.of()).forEach(i -> sent[i] = declared[i] = null);
                    spoilt.add(other);
                    return new Fault(Cause.TWINS, List.of(name), "and " + other);
                });
    }

    private Object sort(String landmark) {
        Event first = site.events().get(sightingsOf(landmark).get(0));
        return first instanceof Event.Sighting seen
                ? List.of(seen.bearing() == null, seen.distance() == null)
                : ((Event.OffsetSighting) first).covariance();
    }

    private Map<String, List<Integer>> surveys() {
        return grouped(event -> event instanceof Event.Survey survey ? survey.landmark() : "");
    }

    private Optional<Fault> misSurvey() {
        Map<String, List<Integer>> surveyed = new TreeMap<>(sightings);
        surveyed.keySet().retainAll(surveys().keySet());
        return pick(surveyed).map(name -> {
            int i = Objects.requireNonNull(surveys().get(name)).get(0);
            Event.Survey right = (Event.Survey) site.events().get(i);
            Pose2 shift = shift(0.6, 30);
            sent[i] = new Event.Survey(
                    name, right.x() + shift.x(), right.y() + shift.y(), right.theta(), right.covariance(), 0);
            declared[i] = null;
            return new Fault(
                    Cause.SURVEY, List.of(name), String.format(Locale.ROOT, "by %.1f m", Geometry.length(shift)));
        });
    }

    /** A run of up to two fifths of them. */
    private String spoilFixes(Cause type, List<Integer> priors) {
        int length = noise.between(FEWEST, Math.max(FEWEST, 2 * priors.size() / 5));
        int start = noise.between(0, priors.size() - length);
        Event.Prior first = (Event.Prior) site.events().get(priors.get(start));
        double sigma = Math.sqrt(first.covariance().xx());
        Pose2 offset = shift(5 * sigma, 100 * sigma);
        for (int i : priors.subList(start, start + length)) {
            Event.Prior right = (Event.Prior) site.events().get(i);
            Pose2 error = type == Cause.WILD_FIXES ? shift(5 * sigma, 100 * sigma) : offset;
            Pose2 at = type == Cause.FROZEN_FIXES
                    ? first.at()
                    : new Pose2(right.at().x() + error.x(), right.at().y() + error.y(), 0);
            sent[i] = new Event.Prior(right.id(), at, right.covariance(), 0, right.time());
            declared[i] = null;
        }
        return String.format(
                Locale.ROOT,
                "%d of %d from %s, %.0fσ",
                length,
                priors.size(),
                first.id(),
                Geometry.length(offset) / sigma);
    }

    /** A wheel spins, the robot is turned, or it is carried. */
    private Optional<Fault> slip() {
        Map<String, List<Integer>> links =
                grouped(event -> isLink(event) ? sender(event).robot() : "");
        Map<String, List<Integer>> steps = grouped(event -> event instanceof Event.Odometry step ? step.robot() : "");
        return pick(links).flatMap(robot -> {
            List<Integer> own = Objects.requireNonNull(links.get(robot));
            return any(steps.getOrDefault(robot, List.of()).stream()
                            .filter(i -> i > own.get(FEWEST - 1) && i < own.get(own.size() - FEWEST))
                            .toList())
                    .map(i -> new Fault(Cause.SLIP, List.of(robot), slip(i)));
        });
    }

    private static boolean isLink(Event event) {
        return EventOutline.of(event).role() == EventOutline.Role.USES
                && !EventOutline.of(event).poses().isEmpty()
                && !(event instanceof Event.Keep);
    }

    private String slip(int i) {
        Event.Odometry step = (Event.Odometry) site.events().get(i);
        Pose2 error = switch (noise.between(0, 2)) {
            case 0 -> new Pose2(noise.eitherWay(1, 3), 0, 0);
            case 1 -> new Pose2(0, 0, noise.eitherWay(0.5, 2));
            default -> shift(1, 8);
        };
        Pose2 wrong = step.motion().compose(error);
        sent[i] = new Event.Odometry(step.robot(), step.from(), step.to(), wrong, step.covariance());
        declared[i] = new Event.Odometry(step.robot(), step.from(), step.to(), step.motion(), UNKNOWN_STEP);
        return "at " + sender(step) + " by " + Noise.rounded(error);
    }

    /** Up to a fifth of them. */
    private String spoilLinks(List<Integer> links) {
        int count = noise.between(1, links.size() / 5);
        for (int left = count; left > 0; left--) {
            int i = any(links).orElseThrow();
            Pose2 error = shift(1, 8);
            Event right = site.events().get(i);
            sent[i] = right instanceof Event.Homing homing
                    ? new Event.Homing(
                            homing.from(),
                            homing.to(),
                            plus(homing.bearing(), noise.eitherWay(0.5, 3)),
                            plus(homing.compass(), error.theta()),
                            homing.distance(),
                            homing.time())
                    : falsified((Event.Closure) right, error);
            declared[i] = null;
        }
        return count + " of " + links.size();
    }

    private static Event falsified(Event.Closure closure, Pose2 error) {
        return new Event.Closure(
                closure.from(), closure.to(), closure.motion().compose(error), closure.covariance(), 0, closure.time());
    }
}
