package dev.homeward.solver.internal.review;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.factor.ClosureFactor;
import dev.homeward.solver.internal.graph.MeasurementTable;
import dev.homeward.solver.internal.graph.PoseGraph;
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
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleSupplier;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The solved problem that the reviews work on, with a way to try a change and take it back. */
public final class Trials {
    /** A mere glance at a large map is spared if its start costs this many times the estimate, as dead reckoning does. */
    private static final int HOPELESS = 20;

    private static final int MANY_EDGES = 2000;

    final PoseGraph graph;
    final MeasurementTable measurements;
    final Problem problem;
    final Evaluation evaluation;
    final Algebra algebra;
    private final Tolerance tolerance;
    private Outcome outcome;

    public Trials(PoseGraph graph, Algebra algebra, Tolerance tolerance, Outcome solved) {
        this.graph = graph;
        this.algebra = algebra;
        this.tolerance = tolerance;
        measurements = graph.measurements();
        problem = algebra.problem;
        evaluation = algebra.evaluation;
        outcome = solved;
    }

    /** The work of all solves so far, and the end of the one that stands. */
    public Outcome outcome() {
        return outcome;
    }

    /** Returns false if the solve diverged. */
    boolean solve() {
        return solve(tolerance);
    }

    boolean solve(Tolerance within) {
        evaluation.estimateMultipliers(problem);
        outcome = outcome.followedBy(algebra.solve(within));
        return !outcome.diverged();
    }

    /** Returns whether the attempt stands: it must succeed, and lower the score by more than the margin. */
    boolean keepIfBetter(BooleanSupplier attempt, DoubleSupplier closureCap, double margin) {
        double[] costsBefore = costs();
        Loss[] lossesBefore = losses();
        double holdsBefore = evaluation.costOfHolds();
        Problem.Checkpoint checkpoint = problem.checkpoint();
        Outcome outcomeBefore = outcome;
        if (attempt.getAsBoolean()
                && score(costs(), losses(), closureCap.getAsDouble()) + evaluation.costOfHolds()
                        < score(costsBefore, lossesBefore, closureCap.getAsDouble()) + holdsBefore - margin) {
            return true;
        }
        checkpoint.restore();
        evaluation.afresh(problem);
        outcome = outcome.endingAs(outcomeBefore);
        return false;
    }

    /** For a change of start or of belief in odometry, which must gain more than the solver's tolerance could. */
    boolean keepIfBetter(BooleanSupplier attempt) {
        return keepIfBetter(attempt, () -> ClosureReview.CAP, 0.01 + 1e-4 * evaluation.objective());
    }

    /** Solves from another start, at first only roughly. Returns whether the result stands. */
    boolean tryStart(Runnable start, Tolerance rough) {
        double before = score();
        return keepIfBetter(() -> {
            start.run();
            boolean hopeless = rough.equals(Tolerance.GLANCE)
                    && problem.edgeCount() > MANY_EDGES
                    && score() > HOPELESS * (before + Gate.COST);
            return !hopeless && solve(rough) && score() < before && solve();
        });
    }

    double score() {
        return score(costs(), losses(), ClosureReview.CAP) + evaluation.costOfHolds();
    }

    /** A shelved step of odometry has its price in place of its cost. */
    private double[] costs() {
        double[] costs = new double[problem.edgeCount()];
        for (int edge = 0; edge < costs.length; edge++) {
            costs[edge] = isShelved(edge) && measurements.isBackbone(edge)
                    ? SlipReview.price(graph, edge, relative(edge))
                    : evaluation.cost(edge);
        }
        return costs;
    }

    /** An edge's second node, seen from its first. */
    Pose2 relative(int edge) {
        return problem.pose(problem.from(edge)).between(problem.pose(problem.to(edge)));
    }

    private Loss[] losses() {
        return IntStream.range(0, problem.edgeCount()).mapToObj(problem::loss).toArray(Loss[]::new);
    }

    private double score(double[] costs, Loss[] losses, double closureCap) {
        double score = 0;
        for (int edge = 0; edge < costs.length; edge++) {
            score += price(edge, costs[edge], losses[edge], closureCap);
        }
        return score;
    }

    /** What an edge adds to the score: its cost under its loss, with a price on what is disbelieved. */
    double price(int edge, double cost, Loss loss, double closureCap) {
        if (isDoubtedClosure(edge)) {
            return Math.min(cost, closureCap);
        }
        return loss == Loss.MUTED ? cost : loss.value(cost);
    }

    boolean isDoubtedClosure(int edge) {
        return graph.options().robust() && measurements.is(edge, ClosureFactor.KIND);
    }

    boolean isShelved(int edge) {
        return problem.loss(edge) == Loss.MUTED;
    }

    boolean isDiscounted(int edge) {
        return problem.loss(edge).weight(evaluation.cost(edge)) < Link.DISCOUNTED_BELOW;
    }

    void setLoss(Loss loss, int... edges) {
        for (int edge : edges) {
            problem.setLoss(edge, loss);
        }
        if (edges.length > 0) {
            evaluation.afresh(problem);
        }
    }

    int[] edges(IntPredicate chosen) {
        return IntStream.range(0, problem.edgeCount()).filter(chosen).toArray();
    }

    Tether tether(int edge, boolean fromMoves) {
        Pose2 from = problem.pose(problem.from(edge));
        Pose2 to = problem.pose(problem.to(edge));
        return new Tether(
                measurements.rows(), Row.LENGTH * edge, fromMoves ? to : from, fromMoves ? from : to, fromMoves);
    }

    /** Twice the cost per degree of freedom of the edges that count, with {@code weight} readings that fit as stated. */
    double varianceFactor(double costScale, double weight) {
        double cost = 0;
        long freedom = 0;
        for (int node = 0; node < problem.freeCount(); node++) {
            freedom -= problem.isPoint(node) ? 2 : 3;
        }
        for (int edge = 0; edge < problem.edgeCount(); edge++) {
            if (!ClosureReview.isSuspect(problem.loss(edge).weight(evaluation.cost(edge)))) {
                cost += evaluation.cost(edge);
                freedom += measurements.readings(edge);
            }
        }
        return (costScale * 2 * cost + weight) / ((double) Math.max(0, freedom) + weight);
    }

    /** Each robot's links, in the order of its poses. */
    List<IntList> linksByRobot() {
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
        return byRobot;
    }
}
