package dev.homeward.solver.internal.estimator;

import dev.homeward.solver.internal.graph.Kind;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.newton.Evaluation;
import dev.homeward.solver.internal.newton.Innovation;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.newton.Outcome;
import dev.homeward.solver.internal.newton.Problem;
import dev.homeward.solver.internal.newton.Tolerance;
import dev.homeward.solver.internal.sparse.IntList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * Tells a true closure after long drift from a false one. A robust loss cannot: both arrive with a large error, and
 * both are weighted down. What differs is how much it costs the rest of the map to give way.
 *
 * <p>So a suspect gets a trial: the map is solved with it trusted, and the result stands if it has the better
 * {@link #score}. A false closure can win its trial while nothing contradicts it. Therefore, when closures that
 * support each other lose theirs, and at each flush, the lone closures are set aside and must win again.
 *
 * <p>It works on the whole-map problem, just solved, whose edges are numbered as the map's measurements.
 */
final class ClosureReview {
    /** What a closure may cost the map, if the stated noise is right: twice the 99.9 % point of χ²/2. */
    private static final double WORTH = 16;
    /** How far the linear prediction of that cost may be too high. */
    private static final double PREDICTION_SLACK = 3;
    /** The stated noise counts as this many degrees of freedom when it is compared with the map's fit. */
    private static final double PRIOR_FREEDOM = 6;

    private static final double LEAST_VARIANCE_FACTOR = 0.01;

    private final PoseGraph graph;
    private final Workspace workspace;
    private final Problem problem;
    private final Evaluation evaluation;
    private final Tolerance tolerance;
    private double worth;
    private Outcome outcome;

    ClosureReview(PoseGraph graph, Workspace workspace, Tolerance tolerance, Outcome solved) {
        this.graph = graph;
        this.workspace = workspace;
        this.problem = workspace.problem;
        this.evaluation = workspace.evaluation;
        this.tolerance = tolerance;
        this.outcome = solved;
    }

    static boolean isSuspect(double weight) {
        return weight < 0.5;
    }

    /** Reviews the closures of a batch. Returns the whole-map solve's outcome with the trials' work added. */
    Outcome of(IntList newClosures) {
        int[] suspects =
                Arrays.stream(newClosures.toArray()).filter(this::isOut).toArray();
        if (suspects.length > 0) {
            ClosureSupport support = prepare();
            admit(suspects, support);
            int[] losers = Arrays.stream(suspects)
                    .filter(closure -> isOut(closure) && !support.isLone(closure))
                    .toArray();
            if (losers.length > 0) {
                retryWithoutLoneClosures(losers, support);
            }
        }
        return outcome;
    }

    /** Reviews every closure that is out, and every lone one that is in. */
    Outcome ofAll() {
        ClosureSupport support = prepare();
        int[] out = support.closures().filter(this::isOut).toArray();
        admit(out, support);
        retryWithoutLoneClosures(
                Arrays.stream(out).filter(closure -> !support.isLone(closure)).toArray(), support);
        return outcome;
    }

    /** Covariances are often far too cautious, and would let any closure in. The map's fit tells by how much. */
    private ClosureSupport prepare() {
        double cost = 0;
        long freedom = -3L * problem.freeCount();
        for (int edge = 0; edge < problem.edgeCount(); edge++) {
            if (!isSuspect(graph.loss(edge).weight(evaluation.cost(edge)))) {
                cost += evaluation.cost(edge);
                freedom += graph.measurements().readings(edge);
            }
        }
        double varianceFactor = (2 * cost + PRIOR_FREEDOM) / ((double) Math.max(0, freedom) + PRIOR_FREEDOM);
        worth = WORTH * Math.max(LEAST_VARIANCE_FACTOR, Math.min(1, varianceFactor));
        return new ClosureSupport(graph);
    }

    private boolean isOut(int closure) {
        return isSuspect(Loss.SCALED_COVARIANCE.weight(evaluation.cost(closure)));
    }

    /** Lower is better: the cost of the map, in which no closure counts for more than it is worth. */
    private double score() {
        double score = 0;
        for (int edge = 0; edge < problem.edgeCount(); edge++) {
            double cost = evaluation.cost(edge);
            score += graph.measurements().kind(edge) == Kind.CLOSURE
                    ? Math.min(cost, worth)
                    : graph.loss(edge).value(cost);
        }
        return score;
    }

    /** Gives a trial to each suspect that is predicted to have a chance, the most promising first. */
    private void admit(int[] suspects, ClosureSupport support) {
        record Contender(int closure, double predictedShareOfWorth) {}
        if (Arrays.stream(suspects).noneMatch(this::isOut)) {
            return;
        }
        Innovation innovation = workspace.innovation();
        List<Contender> contenders = Arrays.stream(suspects)
                .filter(this::isOut)
                .mapToObj(closure -> {
                    long allies =
                            support.supporters(closure).filter(this::isOut).count();
                    return new Contender(closure, innovation.cost(closure) / (worth * (double) (1 + allies)));
                })
                .filter(contender -> contender.predictedShareOfWorth() < PREDICTION_SLACK)
                .sorted(Comparator.comparingDouble(Contender::predictedShareOfWorth))
                .toList();
        for (Contender contender : contenders) {
            if (isOut(contender.closure())) {
                keepIfBetter(() -> solveWith(Loss.TRUSTED, contender.closure())
                        && solveWith(Loss.SCALED_COVARIANCE, contender.closure()));
            }
        }
    }

    private void retryWithoutLoneClosures(int[] supported, ClosureSupport support) {
        int[] lone = support.closures()
                .filter(closure -> !isOut(closure) && support.isLone(closure))
                .toArray();
        if (lone.length > 0) {
            keepIfBetter(() -> {
                if (!solveWith(Loss.MUTED, lone)) {
                    return false;
                }
                admit(supported, support);
                admit(lone, support);
                return solveWith(Loss.SCALED_COVARIANCE, lone);
            });
        }
    }

    private void keepIfBetter(BooleanSupplier attempt) {
        double scoreBefore = score();
        Problem.Checkpoint checkpoint = problem.checkpoint();
        Outcome outcomeBefore = outcome;
        if (!attempt.getAsBoolean() || !(score() < scoreBefore)) {
            checkpoint.restore();
            evaluation.afresh(problem);
            outcome = outcome.endingAs(outcomeBefore);
        }
    }

    /** Returns false if the solve diverged. */
    private boolean solveWith(Loss loss, int... closures) {
        IntStream.of(closures).forEach(closure -> problem.setLoss(closure, loss));
        evaluation.afresh(problem);
        evaluation.estimateMultipliers(problem);
        outcome = outcome.followedBy(workspace.solve(graph.options(), tolerance));
        return !outcome.diverged();
    }
}
