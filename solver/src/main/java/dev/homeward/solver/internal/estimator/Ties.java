package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;
import static dev.homeward.solver.internal.graph.Stretches.SIGHT_METRES;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.factor.Summary;
import dev.homeward.solver.internal.graph.Body;
import dev.homeward.solver.internal.graph.MeasurementTable;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.graph.Robot;
import dev.homeward.solver.internal.graph.Stretches;
import dev.homeward.solver.internal.graph.VariableTable;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.newton.Row;
import dev.homeward.solver.internal.placement.RigidFit;
import dev.homeward.solver.internal.placement.RigidMotion;
import dev.homeward.solver.internal.placement.Tether;
import dev.homeward.solver.internal.sparse.IntList;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Places what is not yet tied to the map's frame: a new robot, a stretch after a gap, or a whole map before its priors.
 * As links come between a {@link Body} and the tied rest, it fits the rigid motion to all of them, until one solution
 * clearly wins. Two bodies become one in the same way, and no sooner: a chain of single bearings is not rigid.
 */
final class Ties {
    /** Each link brings a new fit at first, and later only as they grow by this share. */
    private static final int GROWTH_BETWEEN_FITS = 8;

    private static final int MOST_BETWEEN_FITS = GROWTH_BETWEEN_FITS * GROWTH_BETWEEN_FITS;

    private static final long WORK_PER_LINK = 1000;
    private static final long WORK_PER_MEMBER = 5;

    /** The links of a body to what is tied, and to each other body. */
    private record Links(IntList toTied, SortedMap<Body, IntList> toBodies) {}

    private final PoseGraph graph;
    private final VariableTable variables;
    private final MeasurementTable measurements;
    private final Stretches stretches;
    private final Corrector corrector;

    Ties(PoseGraph graph, Corrector corrector) {
        this.graph = graph;
        this.corrector = corrector;
        variables = graph.variables();
        measurements = graph.measurements();
        stretches = graph.stretches();
    }

    /** Whether a count of links that has just risen calls for another fit. */
    static boolean isDue(int count) {
        return count % Math.min(MOST_BETWEEN_FITS, Integer.highestOneBit(1 + count / GROWTH_BETWEEN_FITS)) == 0;
    }

    /** The end of a link whose body gives way, or NONE if both are tied or in one body. */
    int yielding(int from, int to) {
        Body first = stretches.body(from);
        Body second = stretches.body(to);
        if (Objects.equals(first, second)) {
            return NONE;
        }
        return first != null && (second == null || first.yieldsTo(second)) ? from : to;
    }

    void noteLink(int m) {
        int end = yielding(measurements.from(m), measurements.to(m));
        if (end == NONE) {
            return;
        }
        Body body = Objects.requireNonNull(stretches.body(end));
        Body other = stretches.body(measurements.other(m, end));
        body.noteLink();
        if (other != null) {
            other.noteLink();
        }
        boolean locates = !body.isLocated() && (other == null || other.isLocated()) && givesDistance(m);
        if (isTrustedMotion(m) || locates || isDue(body.links())) {
            IntList between = other == null ? null : links(body).toBodies().get(other);
            tie(other != null && between != null ? join(body, other, between) : body);
        }
    }

    /** A variable of this body, or of none, has been fixed. So its measurements now lead to what is tied. */
    void noteFixed(int variable, @Nullable Body former) {
        List<Body> bodies = new ArrayList<>();
        graph.topology().forEachMeasurement(variable, m -> bodies.add(stretches.body(measurements.other(m, variable))));
        bodies.add(former);
        bodies.stream().filter(Objects::nonNull).distinct().forEach(body -> {
            body.noteLink();
            tie(body);
        });
    }

    /** The links or solves since the last fits may have settled them. Returns whether any body was tied, or joined another. */
    boolean placeAll() {
        int before = stretches.bodies().size();
        for (Body body : stretches.bodies()) {
            tie(body);
            for (boolean grew = true; grew && stretches.holds(body); ) {
                grew = links(body).toBodies().entrySet().stream()
                        .anyMatch(pair -> joinEitherWay(body, pair.getKey(), pair.getValue()));
            }
        }
        return stretches.bodies().size() < before;
    }

    private boolean joinEitherWay(Body a, Body b, IntList between) {
        Body moving = a.yieldsTo(b) ? a : b;
        Body joined = join(moving, moving.equals(a) ? b : a, between);
        if (joined.equals(moving)) {
            return false;
        }
        tie(joined);
        return true;
    }

    /** Returns the body that the first now is, or is a part of. */
    private Body join(Body body, Body other, IntList between) {
        if (!fit(body, other, between)) {
            return body;
        }
        stretches.merge(body, other);
        return other;
    }

    /** Ties a body if its links are decisive, and then those whose links to it have become so. */
    private void tie(Body first) {
        Deque<Body> queue = new ArrayDeque<>(List.of(first));
        while (!queue.isEmpty()) {
            Body body = queue.remove();
            if (stretches.holds(body)) {
                Links links = links(body);
                if (links.toTied().isEmpty() ? stretches.members(body).length == 0 : fit(body, null, links.toTied())) {
                    stretches.tie(body);
                    corrector.noteAnchors();
                    links.toBodies().keySet().stream()
                            .filter(next -> !queue.contains(next))
                            .forEach(queue::add);
                }
            }
        }
    }

    /** Moves a body to where its links to another, or to what is tied, want it. Returns whether they are decisive. */
    private boolean fit(Body body, @Nullable Body other, IntList links) {
        links.sort();
        List<Tether> tethers = new ArrayList<>();
        boolean trusted = false;
        boolean settles = false;
        for (int m : links.toArray()) {
            boolean sees = body.equals(stretches.body(measurements.from(m)));
            Pose2 from = variables.get(measurements.from(m));
            Pose2 to = variables.get(measurements.to(m));
            tethers.add(new Tether(measurements.rows(), Row.LENGTH * m, sees ? to : from, sees ? from : to, sees));
            trusted |= graph.loss(m) == Loss.TRUSTED;
            settles |= isTrustedMotion(m);
        }
        corrector.noteWork(WORK_PER_LINK * tethers.size());
        RigidFit.Result fit = new RigidFit(tethers, true, graph.options()).fit();
        boolean bounded = tethers.stream().anyMatch(Tether::givesDistance);
        boolean refuted =
                bounded && isOutOfSight(fit.plausible().motion(), tethers.get(0).moving());
        if (fit.isFarOff() && (settles || refuted || fit.determined() || !body.isLocated())) {
            move(body, other, fit.plausible().motion());
        } else if (!bounded && !fit.determined() && !(body.isLocated() && stretches.isInWorld(other))) {
            bringIntoSight(body, other, tethers.get(tethers.size() - 1));
        }
        if (bounded && (other == null || other.isLocated())) {
            body.noteLocated();
        }
        return settles || fit.isDecisive(3, !trusted);
    }

    private void bringIntoSight(Body body, @Nullable Body other, Tether link) {
        if (link.length() > SIGHT_METRES && link.givesBearing()) {
            move(body, other, link.alongBearing(Stretches.NO_GUESS_METRES));
        }
    }

    private static boolean isOutOfSight(RigidMotion motion, Pose2 from) {
        Pose2 shift = from.between(motion.apply(from));
        return shift.x() * shift.x() + shift.y() * shift.y() > SIGHT_METRES * SIGHT_METRES;
    }

    /** What hangs on the body goes with it, if it knows nothing else of its place or would be left out of sight. */
    private void move(Body first, @Nullable Body staying, RigidMotion motion) {
        boolean far = isOutOfSight(motion, variables.get(stretches.members(first)[0]));
        Set<Body> moving = new LinkedHashSet<>(List.of(first));
        Deque<Body> queue = new ArrayDeque<>(moving);
        while (!queue.isEmpty()) {
            Body body = queue.remove();
            for (Body next : links(body).toBodies().keySet()) {
                if ((far || !next.isLocated()) && !next.equals(staying) && moving.add(next)) {
                    queue.add(next);
                }
            }
            for (int member : stretches.members(body)) {
                stretches.carry(member, motion.apply(variables.get(member)));
            }
        }
        corrector.noteMoved();
    }

    /** Moves the body of a pose, so that the pose lies at a guess. A guess no longer matters once links have located it. */
    void noteGuess(int pose, Pose2 guess) {
        Body body = stretches.body(pose);
        if (body != null && (body.links() == 0 || !body.isLocated())) {
            move(body, null, RigidMotion.taking(variables.get(pose), guess));
            stretches.noteTold(pose);
        }
    }

    private boolean givesDistance(int m) {
        return Row.givesPosition(measurements.rows(), Row.LENGTH * m)
                || Row.hasDistance(measurements.rows(), Row.LENGTH * m);
    }

    /** A summary is judged by its information: it may have the form of a motion, and yet know next to nothing. */
    private boolean isTrustedMotion(int m) {
        return graph.loss(m) == Loss.TRUSTED
                && !measurements.is(m, Summary.KIND)
                && Row.isFullMotion(measurements.rows(), Row.LENGTH * m);
    }

    private Links links(Body body) {
        Links links = new Links(new IntList(), new TreeMap<>(Comparator.comparingLong(Body::number)));
        int[] members = stretches.members(body);
        corrector.noteWork(WORK_PER_MEMBER * members.length);
        for (int member : members) {
            graph.topology().forEachMeasurement(member, m -> {
                Body other = stretches.body(measurements.other(m, member));
                if (other == null) {
                    links.toTied().add(m);
                } else if (!other.equals(body)) {
                    links.toBodies()
                            .computeIfAbsent(other, unused -> new IntList())
                            .add(m);
                }
            });
        }
        return links;
    }

    /** The present robots of which the map holds an untied pose. */
    List<String> untiedRobots() {
        return graph.census().robotsWithUntiedPoses().stream()
                .map(graph.roster()::get)
                .filter(robot -> !robot.isAbsent())
                .map(Robot::name)
                .toList();
    }
}
