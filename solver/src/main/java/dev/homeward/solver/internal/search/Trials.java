package dev.homeward.solver.internal.search;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.factor.ClosureFactor;
import dev.homeward.solver.internal.graph.Calibration;
import dev.homeward.solver.internal.graph.MeasurementTable;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.graph.Totals;
import dev.homeward.solver.internal.newton.Algebra;
import dev.homeward.solver.internal.newton.Evaluation;
import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.newton.Outcome;
import dev.homeward.solver.internal.newton.Problem;
import dev.homeward.solver.internal.newton.Row;
import dev.homeward.solver.internal.newton.Tolerance;
import dev.homeward.solver.internal.placement.Tether;
import dev.homeward.solver.internal.sparse.IntList;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleSupplier;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A whole map as a solved problem, with a way to try a change and take it back. Edges have the numbers of measurements. */
public final class Trials {

    /** A mere glance is spared if its start costs this many times the estimate, as dead reckoning does on a large map. */
    private static final int HOPELESS = 20;

    /** Below this a glance takes a millisecond, and is never spared. */
    private static final int MANY_EDGES = 2000;

    /** A share of the cost that the tolerance of a live solve can leave. */
    private static final double UNSETTLED_SHARE = 1e-4;

    /** Between the map's variables and the problem's nodes. */
    public interface Nodes {
        int node(int variable);

        /** NONE for a spare node. */
        int variable(int node);
    }

    /** A way back to earlier poses, losses, ends and calibrations. */
    public interface State {
        void restore();
    }

    public final PoseGraph graph;
    public final MeasurementTable measurements;
    public final Problem problem;
    public final Evaluation evaluation;
    public final Algebra algebra;
    public final Nodes nodes;
    private final Tolerance tolerance;
    private Outcome outcome;
    private int solves;
    private final long spentBefore;

    public Trials(PoseGraph graph, Algebra algebra, Nodes nodes, Tolerance tolerance, Outcome solved) {
        this.graph = graph;
        this.algebra = algebra;
        this.nodes = nodes;
        this.tolerance = tolerance;
        measurements = graph.measurements();
        problem = algebra.problem;
        evaluation = algebra.evaluation;
        outcome = solved;
        spentBefore = problem.effort.spent();
    }

    /** The work of all solves so far, and the end of the one that stands. */
    public Outcome outcome() {
        return outcome;
    }

    public long work() {
        return problem.effort.spent() - spentBefore;
    }

    public int solves() {
        return solves;
    }

    /** Returns false if the solve diverged. */
    public boolean solve() {
        return solve(tolerance);
    }

    public boolean solveExactly() {
        return solve(Tolerance.FINAL);
    }

    private boolean solve(Tolerance within) {
        solves++;
        evaluation.afresh(problem);
        evaluation.estimateMultipliers(problem);
        outcome = outcome.followedBy(algebra.solve(within));
        return !outcome.diverged();
    }

    public State save() {
        Problem.Checkpoint checkpoint = problem.checkpoint();
        Outcome saved = outcome;
        SortedMap<String, Calibration> calibrations = graph.calibrations().all();
        return () -> {
            graph.calibrations().restore(calibrations);
            checkpoint.restore();
            evaluation.afresh(problem);
            outcome = outcome.endingAs(saved);
        };
    }

    /** Returns whether the attempt stands: it must succeed, and lower the score by more than the margin. */
    public boolean keepIfBetter(BooleanSupplier attempt, DoubleSupplier closureCap, double margin) {
        double[] closureCosts = Arrays.stream(edges(this::isDoubtedClosure))
                .mapToDouble(evaluation::cost)
                .toArray();
        double others = score(0);
        State before = save();
        if (attempt.getAsBoolean()) {
            double cap = closureCap.getAsDouble();
            double capped =
                    Arrays.stream(closureCosts).map(cost -> Math.min(cost, cap)).reduce(0, Double::sum);
            if (score(cap) < others + capped - margin) {
                return true;
            }
        }
        before.restore();
        return false;
    }

    /** Solves from another start, at first only roughly. Returns whether the result stands. */
    boolean tryStart(Runnable start, Tolerance rough) {
        double before = score();
        return keepIfBetter(
                () -> {
                    start.run();
                    boolean hopeless = rough.equals(Tolerance.GLANCE)
                            && problem.edgeCount() > MANY_EDGES
                            && score() > HOPELESS * (before + Gate.COST);
                    return !hopeless && solve(rough) && score() < before && solve();
                },
                () -> Gate.FAULT,
                UNSETTLED_SHARE * (Gate.FAR_OFF + evaluation.objective()));
    }

    /** What the solver minimises, except that a closure counts up to a cap, shelved or not. */
    public double score() {
        return score(Gate.FAULT);
    }

    private double score(double closureCap) {
        double score = evaluation.costOfHolds();
        for (int edge = 0; edge < problem.edgeCount(); edge++) {
            score += score(edge, evaluation.cost(edge), closureCap);
        }
        return score;
    }

    /** What an edge would add to the score at this cost. */
    public double score(int edge, double cost, double closureCap) {
        return isDoubtedClosure(edge)
                ? Math.min(cost, closureCap)
                : problem.loss(edge).value(cost);
    }

    public boolean isRobust() {
        return problem.options().robust();
    }

    public boolean isDoubtedClosure(int edge) {
        return isRobust() && measurements.is(edge, ClosureFactor.KIND);
    }

    public boolean isShelved(int edge) {
        return problem.loss(edge) == Loss.SHELVED;
    }

    /** Shelved by an explanation. A closure is shelved by its review, and may come back wherever it fits. */
    public boolean isSetAside(int edge) {
        return isShelved(edge) && !isDoubtedClosure(edge);
    }

    /** False if its ends rest on different guesses, so that it may well disagree with them. */
    public boolean isWithinABody(int edge) {
        return graph.stretches().inOneBody(measurements.from(edge), measurements.to(edge));
    }

    public double weight(int edge) {
        return problem.loss(edge).weight(evaluation.cost(edge));
    }

    public boolean isDiscounted(int edge) {
        return weight(edge) < Link.DISCOUNTED_BELOW;
    }

    public void setLoss(Loss loss, int... edges) {
        for (int edge : edges) {
            problem.setLoss(edge, loss);
        }
        if (edges.length > 0) {
            evaluation.afresh(problem);
        }
    }

    public int[] edges(IntPredicate chosen) {
        return IntStream.range(0, problem.edgeCount()).filter(chosen).toArray();
    }

    /** An edge's second node, seen from its first. */
    public Pose2 relative(int edge) {
        return problem.pose(problem.from(edge)).between(problem.pose(problem.to(edge)));
    }

    /** What an edge would cost between these nodes. */
    public double costBetween(int edge, int from, int to) {
        return graph.costAt(edge, problem.pose(from).between(problem.pose(to)));
    }

    /** In the map's frame, which the problem's is shifted from. */
    public Pose2 place(int node) {
        return problem.shift().compose(problem.pose(node));
    }

    public Tether tether(int edge, boolean fromMoves) {
        Pose2 from = problem.pose(problem.from(edge));
        Pose2 to = problem.pose(problem.to(edge));
        return new Tether(
                measurements.rows(), Row.LENGTH * edge, fromMoves ? to : from, fromMoves ? from : to, fromMoves);
    }

    /** The cost per degree of freedom of the edges that count, with {@code weight} more readings that fit as stated. */
    public double varianceFactor(double costScale, int weight) {
        double cost = 0;
        long freedom = 0;
        for (int node = 0; node < problem.freeCount(); node++) {
            freedom -= nodes.variable(node) == NONE ? 0 : problem.isPoint(node) ? 2 : 3;
        }
        for (int edge = 0; edge < problem.edgeCount(); edge++) {
            if (!Loss.isSuspect(weight(edge))) {
                cost += evaluation.cost(edge);
                freedom += measurements.readings(edge);
            }
        }
        return Totals.perDegreeOfFreedom(costScale * cost, freedom, weight);
    }

    /** Each robot's links, in the order of its poses. */
    public List<int[]> linksByRobot() {
        List<IntList> byRobot =
                Stream.generate(IntList::new).limit(graph.roster().size()).toList();
        for (int pose = 0; pose < graph.variables().size(); pose++) {
            int own = pose;
            if (graph.variables().isPose(pose)) {
                graph.topology().forEachMeasurement(pose, m -> {
                    if (!measurements.isBackbone(m) && graph.paths().newerPose(m) == own) {
                        byRobot.get(graph.variables().robot(own)).add(m);
                    }
                });
            }
        }
        return byRobot.stream().map(IntList::toArray).toList();
    }
}
