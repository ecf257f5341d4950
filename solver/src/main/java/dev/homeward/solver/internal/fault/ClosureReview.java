package dev.homeward.solver.internal.fault;

import dev.homeward.solver.internal.newton.Evaluation;
import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.newton.Innovation;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.search.Trials;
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
 * stands if it has the better score. A false closure can win its trial while nothing contradicts it. An
 * <em>audit</em> therefore shelves the closures that few others support, and has all shelved ones tried again.
 */
public final class ClosureReview {

    /** How far the linear prediction of a cost may be too high. */
    private static final double PREDICTION_SLACK = 3;

    /** The stated noise counts as this many degrees of freedom when it is compared with the map's fit. */
    private static final int PRIOR_FREEDOM = 6;

    /** For the same tails, the fitted deviations are doubled. */
    private static final double TAIL_ALLOWANCE = 4;

    private static final double LEAST_VARIANCE_FACTOR = 0.04;

    /** Evidence or noise that has grown by less is not worth another audit, or another round of one. */
    private static final double NOTABLE_GROWTH = 1.1;

    /** Past this no single trial starts: a flood of false closures would keep a thread from its other maps. */
    public static final int ITERATIONS_FOR_TRIALS = 500;

    /** A shelved closure, the shelved ones that agree with it, and what the map would pay to give way. */
    private record Contender(int closure, List<Integer> allies, double predictedCost) {
        double costEach() {
            return predictedCost / (1 + allies.size());
        }
    }

    private final Trials trials;

    private final Evaluation evaluation;
    private final ClosureSupport support;
    private double varianceFactor;

    public ClosureReview(Trials trials) {
        this.trials = trials;

        evaluation = trials.evaluation;
        support = new ClosureSupport(trials.graph);
    }

    /** Solves after a change that shelved closures may fit, and takes those back. Returns false if a solve diverged. */
    static boolean solveAndReadmit(Trials trials) {
        readmitFitting(trials);
        return trials.solve() && (!readmitFitting(trials) || trials.solve());
    }

    private static boolean readmitFitting(Trials trials) {
        trials.evaluation.afresh(trials.problem);
        int[] fitting = trials.edges(edge ->
                trials.isDoubtedClosure(edge) && trials.isShelved(edge) && trials.evaluation.cost(edge) < Gate.FAULT);
        trials.setLoss(Loss.SCALED_COVARIANCE, fitting);
        return fitting.length > 0;
    }

    /**
     * Returns whether it held an audit.
     *
     * @param growth by what factor the evidence has grown since the last audit; infinite to have one in any case
     */
    public boolean run(double growth) {
        boolean audited = false;
        varianceFactor = fittedVarianceFactor();
        int[] suspects = closures(closure -> !trials.isShelved(closure) && !fits(closure));
        trials.setLoss(Loss.SHELVED, suspects);
        if (reconsider(suspects)) {
            audited = growth > NOTABLE_GROWTH;
            if (audited) {
                audit();
            }
        }
        return audited;
    }

    private void audit() {
        int[] weak = leastSupported();
        if (weak.length == 0 && support.closures().noneMatch(trials::isShelved)) {
            return;
        }
        keepIfBetter(() -> {
            trials.setLoss(Loss.SHELVED, weak);
            // A false closure may have wound a loop up by a whole turn, which no descent undoes.
            trials.algebra.linearStart.improve(evaluation);
            return trials.solve() && readmit();
        });
        varianceFactor = fittedVarianceFactor();
        keepIfBetter(() -> reconsider(closures(trials::isShelved)));
    }

    /**
     * Lets closures back in as the noise of those that count allows. The best supported ones are also the least noisy,
     * so the measure of noise is taken again for as long as it rises.
     */
    private boolean readmit() {
        double ceiling = varianceFactor;
        varianceFactor = Math.min(ceiling, fittedVarianceFactor());
        while (reconsider(closures(trials::isShelved))) {
            double fitted = Math.min(ceiling, fittedVarianceFactor());
            if (!(fitted > NOTABLE_GROWTH * varianceFactor)) {
                return true;
            }
            varianceFactor = fitted;
        }
        return false;
    }

    /** Of the closures that count, those with no support or less than the median. */
    private int[] leastSupported() {
        int[] counting = closures(closure -> !trials.isShelved(closure));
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
        return Math.max(LEAST_VARIANCE_FACTOR, Math.min(1, trials.varianceFactor(TAIL_ALLOWANCE, PRIOR_FREEDOM)));
    }

    /** Takes back the shelved closures that fit well, and tries the given others. False if a solve diverged. */
    private boolean reconsider(int[] shelved) {
        int[] returning = closures(this::mayReturn);
        trials.setLoss(Loss.SCALED_COVARIANCE, returning);
        if (returning.length + shelved.length > 0 && !trials.solve()) {
            return false;
        }
        List<Contender> contenders =
                contenders(Arrays.stream(shelved).filter(trials::isShelved).toArray());
        // Those that are predicted to cost next to nothing get one trial together, which saves most.
        List<Contender> clear = contenders.stream()
                .filter(contender -> contender.predictedCost() < Gate.DOUBT * varianceFactor)
                .toList();
        if (clear.size() > 1) {
            keepIfBetter(() -> tryOut(clear));
        }
        BitSet tried = new BitSet();
        for (Contender contender : contenders) {
            if (trials.outcome().iterations() >= ITERATIONS_FOR_TRIALS) {
                break;
            }
            if (trials.isShelved(contender.closure()) && !tried.get(contender.closure())) {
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
            Innovation innovation = trials.algebra.innovation();
            for (int closure : shelved) {
                List<Integer> allies = support.supporters(closure, varianceFactor)
                        .filter(trials::isShelved)
                        .boxed()
                        .toList();
                contenders.add(new Contender(closure, allies, innovation.cost(closure)));
            }
        }
        contenders.removeIf(contender -> !(contender.costEach() < PREDICTION_SLACK * cap()));
        contenders.sort(Comparator.comparingDouble(Contender::costEach));
        return contenders;
    }

    private boolean tryOut(List<Contender> contenders) {
        int[] trusted = contenders.stream().mapToInt(Contender::closure).toArray();
        trials.setLoss(Loss.TRUSTED, trusted);
        if (!trials.solve()) {
            return false;
        }
        IntStream allies = contenders.stream()
                .flatMap(contender -> contender.allies().stream())
                .mapToInt(ally -> ally)
                .filter(this::fits);
        IntStream joining = IntStream.concat(allies, Arrays.stream(closures(this::mayReturn)));
        trials.setLoss(
                Loss.SCALED_COVARIANCE,
                IntStream.concat(Arrays.stream(trusted), joining).toArray());
        return trials.solve();
    }

    private void keepIfBetter(BooleanSupplier attempt) {
        trials.keepIfBetter(attempt, this::cap, 0);
    }

    private double cap() {
        return Gate.FAULT * varianceFactor;
    }

    private int[] closures(IntPredicate chosen) {
        return support.closures().filter(chosen).toArray();
    }

    private boolean fits(int closure) {
        return !Loss.isSuspect(Loss.SCALED_COVARIANCE.weight(evaluation.cost(closure)));
    }

    private boolean mayReturn(int closure) {
        return trials.isShelved(closure) && fits(closure) && evaluation.cost(closure) < cap();
    }

    private int supportOf(int closure) {
        return (int) support.supporters(closure, varianceFactor).count();
    }
}
