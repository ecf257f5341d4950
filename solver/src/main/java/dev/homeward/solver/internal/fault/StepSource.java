package dev.homeward.solver.internal.fault;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.internal.Geometry;
import dev.homeward.solver.internal.factor.Kind;
import dev.homeward.solver.internal.factor.OdometryFactor;
import dev.homeward.solver.internal.graph.Body;
import dev.homeward.solver.internal.graph.Flag;
import dev.homeward.solver.internal.graph.MeasurementTable;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.graph.Stretches;
import dev.homeward.solver.internal.graph.VariableTable;
import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.placement.RigidFit;
import dev.homeward.solver.internal.placement.RigidMotion;
import dev.homeward.solver.internal.placement.Tether;
import dev.homeward.solver.internal.search.FreshStart;
import dev.homeward.solver.internal.search.Trials;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Proposes steps of odometry as wrong. Either the links across such a step have won, and the odometry around it is
 * strained; or they are discounted, yet agree with each other once the later stretch has moved as a whole.
 */
final class StepSource implements Source {

    /** A link, and the end of it that belongs to the robot in question. */
    private record End(int link, int pose) {}

    /**
     * A slip is found long before so many links are discounted. If they are, and are the majority, links are not fit to
     * outvote anything: among 80 % false closures they cut true odometry.
     */
    private static final int FLOOD = 10 * SOME_LINKS;

    private final Trials trials;
    private final PoseGraph graph;
    private final MeasurementTable measurements;

    StepSource(Trials trials) {
        this.trials = trials;
        graph = trials.graph;
        measurements = graph.measurements();
    }

    @Override
    public List<Explanation> standing() {
        return Arrays.stream(trials.edges(edge -> measurements.is(edge, OdometryFactor.KIND) && trials.isShelved(edge)))
                .<Explanation>mapToObj(step -> new CutStep(trials, step))
                .toList();
    }

    @Override
    public List<Proposal> propose(Evidence evidence) {
        int[] links = trials.edges(edge -> measurements.kind(edge).role() == Kind.Role.LINK);
        long discounted = Arrays.stream(links).filter(trials::isDiscounted).count();
        if (discounted > FLOOD && 2 * discounted > links.length) {
            return List.of();
        }
        Stream<Proposal> strained = Arrays.stream(trials.edges(this::canBeOutvoted))
                .boxed()
                .max(Comparator.comparingDouble(evidence::gain))
                .map(step -> new Proposal(evidence.gain(step), () -> CutStep.tryOut(trials, step)))
                .stream();
        Stream<Proposal> outvoted = linksOfDoubtedRobots(edge -> !trials.isSetAside(edge)).stream()
                .flatMap(ofRobot -> Stream.concat(
                        besideOutvotedRuns(ofRobot, true).stream(), besideOutvotedRuns(ofRobot, false).stream()))
                .sorted(Comparator.comparingDouble(proposal -> -proposal.promise()))
                .limit(MOST_PROPOSED);
        return Stream.concat(strained, outvoted).toList();
    }

    /** Links that cannot even tell where a short stretch lies as a whole are not fit to take it apart. */
    private boolean canBeOutvoted(int edge) {
        if (!measurements.is(edge, OdometryFactor.KIND) || trials.isShelved(edge)) {
            return false;
        }
        Body body = graph.stretches().body(measurements.to(edge));
        return body == null || body.size() > SOME_LINKS;
    }

    /** A robot that was placed by a twin lies where that wants it, as a whole, and its other links agree on another place. */
    @Override
    public List<BooleanSupplier> otherStarts() {
        List<BooleanSupplier> starts = new ArrayList<>();
        for (List<End> ends : linksOfDoubtedRobots(edge -> true)) {
            List<End> outvoted =
                    ends.stream().filter(end -> trials.isDiscounted(end.link())).toList();
            RigidMotion agreed = outvoted.size() < 2 || starts.size() >= MOST_PROPOSED ? null : agreed(outvoted, 2);
            if (agreed != null) {
                starts.add(() -> new FreshStart(trials)
                        .move(trials.nodes.node(outvoted.get(0).pose()), agreed));
            }
        }
        return starts;
    }

    /** For each robot with a discounted link among the chosen, those links in the order of its poses. */
    private Collection<List<End>> linksOfDoubtedRobots(IntPredicate chosen) {
        IntPredicate isLink = chosen.and(edge -> !measurements.isBackbone(edge));
        VariableTable variables = graph.variables();
        Map<Integer, List<End>> byRobot = new TreeMap<>();
        for (int link : trials.edges(isLink.and(trials::isDiscounted))) {
            IntStream.of(measurements.from(link), measurements.to(link))
                    .filter(variables::isPose)
                    .forEach(pose -> byRobot.putIfAbsent(variables.robot(pose), new ArrayList<>()));
        }
        for (int pose = 0; pose < variables.size(); pose++) {
            int own = pose;
            List<End> ends = byRobot.get(variables.robot(pose));
            if (ends != null) {
                graph.topology().forEachMeasurement(pose, m -> {
                    if (isLink.test(m)) {
                        ends.add(new End(m, own));
                    }
                });
            }
        }
        return byRobot.values();
    }

    /** The steps at which such runs begin, for the stretch after them to move; or backwards, those at which they end. */
    private List<Proposal> besideOutvotedRuns(List<End> inOrder, boolean forward) {
        List<End> ends = new ArrayList<>(inOrder);
        if (!forward) {
            Collections.reverse(ends);
        }
        List<Proposal> proposals = new ArrayList<>();
        for (int first = 0; first < ends.size() && proposals.size() < MOST_PROPOSED; first++) {
            int pose = ends.get(first).pose();
            int step = !isOutvoted(ends.get(first).link())
                    ? NONE
                    : forward ? graph.paths().stepInto(pose) : graph.paths().stepOutOf(pose);
            List<End> outvoted = step != NONE && canBeOutvoted(step) ? outvotedAcross(ends, first, forward) : List.of();
            if (outvoted.size() >= Series.FEWEST) {
                RigidMotion agreed = agreed(outvoted, Series.FEWEST);
                if (agreed != null) {
                    double promise = outvoted.stream()
                            .mapToDouble(
                                    end -> trials.score(end.link(), trials.evaluation.cost(end.link()), Gate.FAULT))
                            .reduce(0, Double::sum);
                    proposals.add(new Proposal(promise, () -> CutStep.tryOut(trials, step, pose, agreed)));
                }
                first += agreed != null ? SOME_LINKS : Series.FEWEST;
            }
        }
        return proposals;
    }

    /** A shelved prior has an explanation already. */
    private boolean isOutvoted(int link) {
        return trials.isDiscounted(link) && !trials.isSetAside(link);
    }

    /** Of the next links that tie the stretch from a pose on to the rest, the outvoted ones, for as long as they are the majority. */
    private List<End> outvotedAcross(List<End> ends, int first, boolean forward) {
        int start = ends.get(first).pose();
        List<End> across = ends.stream()
                .skip(first)
                .limit(FLOOD * SOME_LINKS)
                .filter(end -> !movesWith(measurements.other(end.link(), end.pose()), start, forward))
                .limit(SOME_LINKS)
                .toList();
        List<End> outvoted = new ArrayList<>();
        int kept = 0;
        for (int i = 0; i < across.size(); i++) {
            if (isOutvoted(across.get(i).link())) {
                outvoted.add(across.get(i));
                kept = 2 * outvoted.size() > i + 1 ? outvoted.size() : kept;
            }
        }
        return outvoted.subList(0, kept);
    }

    /** The robot's poses on that side do, and going forward the landmarks that they were the first to see. */
    private boolean movesWith(int variable, int start, boolean forward) {
        VariableTable variables = graph.variables();
        return variables.isPose(variable)
                ? variables.robot(variable) == variables.robot(start)
                        && (forward ? variable >= start : variable <= start)
                : forward
                        && variable > start
                        && !variables.is(variable, Flag.FIXED)
                        && !variables.is(variable, Flag.SURVEYED);
    }

    /** Where most of these links want their ends to be, if at least so many agree, in twice as many readings. */
    private @Nullable RigidMotion agreed(List<End> outvoted, int fewest) {
        List<Tether> tethers = outvoted.stream()
                .map(end -> trials.tether(end.link(), measurements.from(end.link()) == end.pose()))
                .toList();
        RigidFit.Minimum best = new RigidFit(tethers, true, graph.options()).lowest();
        // Bearings that do not cross agree best at infinity.
        boolean isBounded = tethers.stream().anyMatch(Tether::givesDistance)
                || Geometry.distance(
                                best.motion().apply(tethers.get(0).moving()),
                                tethers.get(0).staying())
                        < Stretches.SIGHT_METRES;
        return isBounded
                        && best.agreeingReadings() >= 2 * fewest
                        && best.agreeingLinks() >= fewest
                        && 2 * best.agreeingLinks() > outvoted.size()
                ? best.motion()
                : null;
    }
}
