package dev.homeward.solver.internal.fault;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.internal.factor.Kind;
import dev.homeward.solver.internal.graph.Paths;
import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.newton.Problem;
import dev.homeward.solver.internal.placement.RigidFit;
import dev.homeward.solver.internal.placement.Tether;
import dev.homeward.solver.internal.search.Trials;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Some edges of a series lead to another node than the rest: sightings to a landmark's second place, or priors from a
 * second origin. Solving and choosing the nearer node for each edge take turns until the groups stay as they are.
 */
final class Regrouping {
    /** Groups that still change after this go round in circles. */
    private static final int MOST_ROUNDS = 5;

    /** Real readings share errors of up to 3σ among neighbours, so a smaller shift is no fault, whatever it gains. */
    static final double LEAST_USUAL_COST = Loss.CAUCHY_SCALE;

    /** What a third of the members exceed is their usual cost: a bearing or a range sees a shift only from some sides. */
    private static final double USUAL_QUANTILE = 2.0 / 3;

    final int[] edges;
    final int first;

    /** NONE if the second group is shelved. */
    final int second;

    private final Trials trials;
    private final Problem problem;

    /** Whether the groups differ in the edges' first end, as priors do. */
    private final boolean atFrom;

    Regrouping(Trials trials, int[] edges, boolean atFrom, int first, int second) {
        this.trials = trials;
        this.edges = edges;
        this.atFrom = atFrom;
        this.first = first;
        this.second = second;
        problem = trials.problem;
    }

    /** Of the sightings that lead to either node now. */
    static Regrouping ofSightings(Trials trials, int first, int second) {
        int[] sightings = trials.edges(edge -> trials.measurements.kind(edge).role() == Kind.Role.SIGHTING
                && (trials.problem.to(edge) == first || trials.problem.to(edge) == second));
        return new Regrouping(trials, Series.inOrder(trials, Arrays.stream(sightings)), false, first, second);
    }

    /** A node that no edge uses, as a copy of the given one; NONE if all are taken. */
    static int spare(Trials trials, int original, boolean isPoint) {
        Problem problem = trials.problem;
        BitSet used = new BitSet();
        for (int edge = 0; edge < problem.edgeCount(); edge++) {
            used.set(problem.from(edge));
            used.set(problem.to(edge));
        }
        for (int node = problem.freeCount() - 1; node >= 0 && trials.nodes.variable(node) == NONE; node--) {
            if (!used.get(node)) {
                problem.setPose(node, problem.pose(original));
                problem.setPoint(node, isPoint);
                return node;
            }
        }
        return NONE;
    }

    /** The indices of the edges that are in the second group. */
    BitSet members() {
        BitSet members = new BitSet();
        for (int i = 0; i < edges.length; i++) {
            members.set(
                    i,
                    second == NONE
                            ? trials.isShelved(edges[i])
                            : (atFrom ? problem.from(edges[i]) : problem.to(edges[i])) == second);
        }
        return members;
    }

    int[] memberEdges() {
        return members().stream().map(i -> edges[i]).toArray();
    }

    void assign(BitSet members) {
        for (int i = 0; i < edges.length; i++) {
            int node = members.get(i) && second != NONE ? second : first;
            problem.setEnds(edges[i], atFrom ? node : problem.from(edges[i]), atFrom ? problem.to(edges[i]) : node);
            problem.setLoss(edges[i], members.get(i) && second == NONE ? Loss.SHELVED : Loss.CAUCHY);
            if (members.get(i) && atFrom) {
                problem.markLoose(problem.to(edges[i])); // They may have been all that held the map.
            }
        }
    }

    /** Starts with these members, and their node where they want it. */
    void start(BitSet members) {
        assign(members);
        if (second != NONE && !members.isEmpty()) {
            List<Tether> tethers = members.stream()
                    .mapToObj(i -> trials.tether(edges[i], atFrom))
                    .toList();
            RigidFit fit = new RigidFit(tethers, !problem.isPoint(second), problem.options());
            problem.setPose(second, fit.fit().best().motion().apply(problem.pose(second)));
        }
    }

    /** Returns whether a fault is left in the end. */
    boolean fit(BitSet members) {
        start(members);
        return ClosureReview.solveAndReadmit(trials) && settle() && isFault();
    }

    /** From the groups as they are. Returns false if the second is emptied, or a solve diverges. */
    boolean settle() {
        for (int round = 0; round < MOST_ROUNDS; round++) {
            BitSet nearer = nearer();
            if (nearer.equals(members())) {
                break;
            }
            assign(nearer);
            if (nearer.isEmpty() || !trials.solve()) {
                return false;
            }
        }
        return true;
    }

    boolean isFault() {
        return members().cardinality() >= Series.FEWEST && usualCostInFirst() > LEAST_USUAL_COST;
    }

    /** The members that the present poses call for, by Viterbi's algorithm. */
    BitSet nearer() {
        BitSet firstFromSecond = new BitSet();
        BitSet secondFromFirst = new BitSet();
        double lead = 0; // What ending in the second group costs more than ending in the first.
        for (int i = 0; i < edges.length; i++) {
            firstFromSecond.set(i, lead < -Gate.DOUBT);
            secondFromFirst.set(i, lead > Gate.DOUBT);
            lead = Math.max(-Gate.DOUBT, Math.min(Gate.DOUBT, lead)) + inSecond(i) - Loss.CAUCHY.value(cost(i, first));
        }
        BitSet members = new BitSet();
        boolean isMember = lead < 0;
        for (int i = edges.length - 1; i >= 0; i--) {
            members.set(i, isMember);
            isMember = isMember ? !secondFromFirst.get(i) : firstFromSecond.get(i);
        }
        return members;
    }

    /** A shelved edge is priced as under a noise as wide as its error, unless it only repeats the reading before it. */
    private double inSecond(int i) {
        if (second != NONE) {
            return Loss.CAUCHY.value(cost(i, second));
        }
        Paths paths = trials.graph.paths();
        boolean repeats = IntStream.of(i - 1, i + 1)
                .anyMatch(j ->
                        j >= 0 && j < edges.length && paths.motion(edges[i]).equals(paths.motion(edges[j])));
        return repeats ? 0 : Math.max(trials.measurements.readings(edges[i]), 1 + StrictMath.log1p(cost(i, first)));
    }

    /** A range or a bearing can fit both places, and an untied robot goes wherever its sightings want it. */
    boolean isClearlyFirst(int i) {
        return trials.isWithinABody(edges[i]) && cost(i, second) > cost(i, first) + Gate.COST;
    }

    /** What making these the members would gain, if no pose moved. */
    double gainOf(BitSet members) {
        return members.stream()
                .mapToDouble(i -> Loss.CAUCHY.value(cost(i, first)) - inSecond(i))
                .reduce(0, Double::sum);
    }

    private double cost(int i, int node) {
        return trials.costBetween(
                edges[i], atFrom ? node : problem.from(edges[i]), atFrom ? problem.to(edges[i]) : node);
    }

    private double usualCostInFirst() {
        return Evidence.quantile(members().stream().mapToDouble(i -> cost(i, first)), USUAL_QUANTILE);
    }

    /** How far off the members would be in the first group, in σ. */
    double sigmas() {
        return Math.sqrt(2 * usualCostInFirst());
    }

    /** Each change between the groups adds to it. */
    double price() {
        BitSet members = members();
        double ofFreedom = second == NONE
                ? members.stream().mapToDouble(this::inSecond).reduce(0, Double::sum)
                : 2 * StrictMath.log1p(usualCostInFirst() / 2);
        long switches = IntStream.range(1, edges.length)
                .filter(i -> members.get(i) != members.get(i - 1))
                .count();
        return Gate.FAULT + ofFreedom + Gate.DOUBT * (double) switches;
    }
}
