package dev.homeward.solver.internal.estimator;

import dev.homeward.solver.internal.factor.ClosureFactor;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.newton.Evaluation;
import dev.homeward.solver.internal.newton.Innovation;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.newton.Outcome;
import dev.homeward.solver.internal.newton.Problem;
import dev.homeward.solver.internal.newton.Tolerance;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Tells a true closure after long drift from a false one. A robust loss cannot: both arrive with a large error, and
 * both are weighted down. What differs is how much it costs the rest of the map to give way.
 *
 * <p>So a suspect is <em>shelved</em>, at weight 0, and gets a trial: the map is solved with it trusted, and the result
 * stands if it has the better {@link #score}. A false closure can win its trial while nothing contradicts it. An
 * <em>audit</em> therefore shelves the closures that few others support, and has all shelved ones tried again.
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

    /** Real errors have heavier tails than a normal law, so the fitted deviations are doubled. */
    private static final double TAIL_ALLOWANCE = 4;

    private static final double LEAST_VARIANCE_FACTOR = 0.04;
    private static final double NOTABLE_RISE = 1.1;

    /** Audits wait for the evidence to grow, so they stay few: less so when closures that agree have just failed. */
    private static final double GROWTH_BETWEEN_AUDITS = 1.2;

    private static final double GROWTH_IF_CONTRADICTED = 1.05;

    /** Closures predicted to cost less than this share of their worth get one trial together, which saves most. */
    private static final double CLEAR_CASE = 0.25;

    /** Past this no single trial starts: a flood of false closures would keep a thread from its other maps. */
    static final int ITERATIONS_FOR_TRIALS = 500;

    /** A shelved closure, the shelved ones that agree with it, and what the map would pay to give way. */
    private record Contender(int closure, List<Integer> allies, double predictedCost) {
        double costEach() {
            return predictedCost / (1 + allies.size());
        }
    }

    private final PoseGraph graph;
    private final Scratch scratch;
    private final Problem problem;
    private final Evaluation evaluation;
    private final Tolerance tolerance;
    private final ClosureSupport support;
    private double varianceFactor;
    private boolean audited;
    private Outcome outcome;

    ClosureReview(PoseGraph graph, Scratch scratch, Tolerance tolerance, Outcome solved) {
        this.graph = graph;
        this.scratch = scratch;
        this.problem = scratch.problem;
        this.evaluation = scratch.evaluation;
        this.tolerance = tolerance;
        this.outcome = solved;
        support = new ClosureSupport(graph);
    }

    static boolean isSuspect(double weight) {
        return weight < 0.5;
    }

    /**
     * Returns the outcome of the whole-map solve with the review's work added, and notes in the map what is shelved.
     *
     * @param growth by what factor the evidence has grown since the last audit; infinite to have one in any case
     */
    Outcome run(double growth) {
        varianceFactor = fittedVarianceFactor();
        int[] suspects = closures(closure -> !isShelved(closure) && !fits(closure));
        setLoss(Loss.MUTED, suspects);
        if (reconsider(suspects)) {
            boolean contradicted =
                    Arrays.stream(suspects).anyMatch(closure -> isShelved(closure) && supportOf(closure) > 0);
            audited = growth > (contradicted ? GROWTH_IF_CONTRADICTED : GROWTH_BETWEEN_AUDITS);
            if (audited) {
                audit();
            }
        }
        if (!outcome.diverged()) {
            support.closures().forEach(closure -> graph.measurements().setShelved(closure, isShelved(closure)));
        }
        return outcome;
    }

    boolean hasAudited() {
        return audited;
    }

    private void audit() {
        int[] weak = leastSupported();
        if (weak.length == 0 && support.closures().noneMatch(this::isShelved)) {
            return;
        }
        keepIfBetter(() -> {
            setLoss(Loss.MUTED, weak);
            // A false closure may have wound a loop up by a whole turn, which no descent undoes.
            scratch.linearStart.improve(evaluation);
            return solve() && regrow();
        });
        varianceFactor = fittedVarianceFactor();
        keepIfBetter(() -> reconsider(closures(this::isShelved)));
    }

    /**
     * Lets closures back in as the noise of those that count allows. The best supported ones are also the least noisy,
     * so the measure of noise is taken again for as long as it rises.
     */
    private boolean regrow() {
        double ceiling = varianceFactor;
        varianceFactor = Math.min(ceiling, fittedVarianceFactor());
        while (reconsider(closures(this::isShelved))) {
            double fitted = Math.min(ceiling, fittedVarianceFactor());
            if (!(fitted > NOTABLE_RISE * varianceFactor)) {
                return true;
            }
            varianceFactor = fitted;
        }
        return false;
    }

    /** Of the closures that count, those with no support or less than the median. */
    private int[] leastSupported() {
        int[] counting = closures(closure -> !isShelved(closure));
        int[] supports = Arrays.stream(counting).map(this::supportOf).toArray();
        int median = Arrays.stream(supports)
                .sorted()
                .skip(supports.length / 2)
                .findFirst()
                .orElse(0);
        return IntStream.range(0, counting.length)
                .filter(i -> supports[i] < Math.max(1, median))
                .map(i -> counting[i])
                .toArray();
    }

    /** Covariances are often far too cautious, and would let any closure in. The map's fit tells by how much. */
    private double fittedVarianceFactor() {
        double cost = 0;
        long freedom = -3L * problem.freeCount();
        for (int edge = 0; edge < problem.edgeCount(); edge++) {
            if (!isSuspect(problem.loss(edge).weight(evaluation.cost(edge)))) {
                cost += evaluation.cost(edge);
                freedom += graph.measurements().readings(edge);
            }
        }
        double factor = (TAIL_ALLOWANCE * 2 * cost + PRIOR_FREEDOM) / ((double) Math.max(0, freedom) + PRIOR_FREEDOM);
        return Math.max(LEAST_VARIANCE_FACTOR, Math.min(1, factor));
    }

    /** Takes back the shelved closures that fit well, and tries the given others. False if a solve diverged. */
    private boolean reconsider(int[] shelved) {
        int[] returning = closures(this::mayReturn);
        setLoss(Loss.SCALED_COVARIANCE, returning);
        if (returning.length + shelved.length > 0 && !solve()) {
            return false;
        }
        List<Contender> contenders =
                contenders(Arrays.stream(shelved).filter(this::isShelved).toArray());
        List<Contender> clear = contenders.stream()
                .filter(contender -> contender.predictedCost() < CLEAR_CASE * worth())
                .toList();
        if (clear.size() > 1) {
            keepIfBetter(() -> tryOut(clear));
        }
        BitSet tried = new BitSet();
        for (Contender contender : contenders) {
            if (outcome.iterations() >= ITERATIONS_FOR_TRIALS) {
                break;
            }
            if (isShelved(contender.closure()) && !tried.get(contender.closure())) {
                contender.allies().forEach(tried::set);
                keepIfBetter(() -> tryOut(List.of(contender)));
            }
        }
        return true;
    }

    /** Those that are predicted to have a chance, the most promising first. */
    private List<Contender> contenders(int[] shelved) {
        List<Contender> contenders = new ArrayList<>();
        if (shelved.length > 0) {
            Innovation innovation = scratch.innovation();
            for (int closure : shelved) {
                List<Integer> allies = support.supporters(closure, varianceFactor)
                        .filter(this::isShelved)
                        .boxed()
                        .toList();
                contenders.add(new Contender(closure, allies, innovation.cost(closure)));
            }
        }
        contenders.removeIf(contender -> !(contender.costEach() < PREDICTION_SLACK * worth()));
        contenders.sort(Comparator.comparingDouble(Contender::costEach));
        return contenders;
    }

    private boolean tryOut(List<Contender> contenders) {
        int[] trusted = contenders.stream().mapToInt(Contender::closure).toArray();
        setLoss(Loss.TRUSTED, trusted);
        if (!solve()) {
            return false;
        }
        IntStream allies = contenders.stream()
                .flatMap(contender -> contender.allies().stream())
                .mapToInt(ally -> ally)
                .filter(this::fits);
        IntStream joining = IntStream.concat(allies, Arrays.stream(closures(this::mayReturn)));
        setLoss(
                Loss.SCALED_COVARIANCE,
                IntStream.concat(Arrays.stream(trusted), joining).toArray());
        return solve();
    }

    private void keepIfBetter(BooleanSupplier attempt) {
        double[] costsBefore = costs();
        Problem.Checkpoint checkpoint = problem.checkpoint();
        Outcome outcomeBefore = outcome;
        if (!attempt.getAsBoolean() || !(score(costs()) < score(costsBefore))) {
            checkpoint.restore();
            evaluation.afresh(problem);
            outcome = outcome.endingAs(outcomeBefore);
        }
    }

    private double[] costs() {
        return IntStream.range(0, problem.edgeCount())
                .mapToDouble(evaluation::cost)
                .toArray();
    }

    /** Lower is better: the cost of the map, in which no closure counts for more than it is worth. */
    private double score(double[] costs) {
        double score = 0;
        for (int edge = 0; edge < costs.length; edge++) {
            boolean isClosure = graph.measurements().is(edge, ClosureFactor.KIND);
            score += isClosure
                    ? Math.min(costs[edge], worth())
                    : problem.loss(edge).value(costs[edge]);
        }
        return score;
    }

    private double worth() {
        return WORTH * varianceFactor;
    }

    private int[] closures(IntPredicate chosen) {
        return support.closures().filter(chosen).toArray();
    }

    private boolean fits(int closure) {
        return !isSuspect(Loss.SCALED_COVARIANCE.weight(evaluation.cost(closure)));
    }

    private boolean mayReturn(int closure) {
        return isShelved(closure) && fits(closure) && evaluation.cost(closure) < worth();
    }

    private boolean isShelved(int closure) {
        return problem.loss(closure) == Loss.MUTED;
    }

    private int supportOf(int closure) {
        return (int) support.supporters(closure, varianceFactor).count();
    }

    private void setLoss(Loss loss, int... closures) {
        for (int closure : closures) {
            problem.setLoss(closure, loss);
        }
        if (closures.length > 0) {
            evaluation.afresh(problem);
        }
    }

    /** Returns false if the solve diverged. */
    private boolean solve() {
        evaluation.estimateMultipliers(problem);
        outcome = outcome.followedBy(scratch.solve(graph.options(), tolerance));
        return !outcome.diverged();
    }
}
