package dev.homeward.solver.internal.fault;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.SteadyError;
import dev.homeward.solver.internal.Geometry;
import dev.homeward.solver.internal.calibration.Moves;
import dev.homeward.solver.internal.calibration.Prices;
import dev.homeward.solver.internal.calibration.Refit;
import dev.homeward.solver.internal.factor.PriorFactor;
import dev.homeward.solver.internal.graph.Calibration;
import dev.homeward.solver.internal.graph.Calibrations;
import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.newton.Problem;
import dev.homeward.solver.internal.search.FreshStart;
import dev.homeward.solver.internal.search.Trials;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The robots as they are built. It proposes the calibrations that a series of {@link Refit}s ends at. */
final class SteadySource implements Source {
    /** Under a robust loss the steps shrink only linearly. */
    private static final int MOST_STEPS = 12;

    /** A step of less than half a standard deviation needs no other. */
    private static final double SETTLED = 0.1;

    /** The share of the score that an explanation must leave, at most, to have changed the level of noise. */
    private static final double CLEARER = 0.9;

    private final Trials trials;
    private final Calibrations calibrations;
    private final boolean thorough;
    private boolean hasTriedStarts;
    private boolean mayBeUnsigned = true;

    /** What the last search has found, or null; and if nothing, the score that it began at. */
    private @Nullable Recalibration found;

    private double inVainAt = Double.NaN;

    SteadySource(Trials trials, boolean thorough) {
        this.thorough = thorough;
        this.trials = trials;
        calibrations = trials.graph.calibrations();
    }

    /** Each refit questions the terms one by one. Only a thorough hearing also lets the faults compete with all that has not retired. */
    @Override
    public List<Explanation> standing() {
        SortedMap<String, Calibration> retired = new TreeMap<>(calibrations.all());
        retired.replaceAll((robot, calibration) -> calibration.keeping(term -> term.retiredWeight() > 0));
        retired.values().removeIf(Calibration.NOMINAL::equals);
        found = thorough && !retired.equals(calibrations.all()) ? new Recalibration(trials, retired) : null;
        return found == null ? List.of() : List.of(found);
    }

    @Override
    public List<Proposal> propose(Evidence evidence) {
        List<Proposal> proposals = new ArrayList<>(List.of(new Proposal(Double.POSITIVE_INFINITY, this::search)));
        if (mayBeUnsigned) {
            proposals.add(new Proposal(Double.POSITIVE_INFINITY, () -> {
                List<Explanation> unsigned = Unsigned.tryOut(trials, evidence);
                mayBeUnsigned = !unsigned.isEmpty();
                return unsigned;
            }));
        }
        if (!hasTriedStarts) {
            hasTriedStarts = true;
            int[] shelved = trials.edges(edge -> trials.isDoubtedClosure(edge) && trials.isShelved(edge));
            if (shelved.length >= Series.FEWEST) {
                proposals.add(new Proposal(Double.POSITIVE_INFINITY, () -> from(() -> admitSome(shelved), true)));
            }
            List<String> astray = robotsAstray();
            for (int quarters = 1; quarters < 4 && !astray.isEmpty(); quarters++) {
                double turn = Pose2.wrap(quarters * Math.PI / 2);
                proposals.add(new Proposal(
                        Double.POSITIVE_INFINITY, () -> from(() -> turnSensors(astray, turn), true)));
            }
        }
        return proposals;
    }

    /** A search is costly. So what it has found is only fitted again, and one in vain is repeated only once a fault that may have hidden something is gone. */
    private List<Explanation> search() {
        Trials.State start = trials.save();
        Recalibration known = found;
        if (known != null && known.before.equals(calibrations.all())) {
            List<Explanation> again = from(
                    () -> {
                        calibrations.restore(known.after);
                        return ClosureReview.solveAndReadmit(trials);
                    },
                    false);
            if (!again.isEmpty()) {
                return again;
            }
            start.restore();
        }
        double score = trials.score();
        if (score > CLEARER * inVainAt) {
            return List.of();
        }
        List<Explanation> explanations = from(() -> true, true);
        found = explanations.isEmpty() ? null : (Recalibration) explanations.get(0);
        inVainAt = explanations.isEmpty() ? score : Double.NaN;
        return explanations;
    }

    private List<Explanation> from(BooleanSupplier start, boolean searches) {
        SortedMap<String, Calibration> before = calibrations.all();
        double[] poses = trials.problem.poses().clone();
        double noise = trials.varianceFactor(1, Series.FEWEST);
        if (!start.getAsBoolean()) {
            return List.of();
        }
        fit(searches);
        noteMoves(before, poses);
        // Cautious sigmas leave room for a wrong calibration that lets false closures in. A right one fits no worse
        // than before.
        return shape(calibrations.all()).equals(shape(before))
                        || !judgeAdmitted()
                        || trials.varianceFactor(1, Series.FEWEST) > 2 * noise
                ? List.of()
                : List.of(new Recalibration(trials, before));
    }

    /** Outside a hearing. Returns whether the result needs none: its new terms gain too little to be a fault's, and the map may go by them. */
    boolean calibrate() {
        double score = trials.score();
        return from(() -> true, true).stream()
                        .allMatch(change -> score - trials.score()
                                < Math.max(1, trials.varianceFactor(1, SOME_LINKS)) * (change.price() + Gate.FAULT))
                && calibrations.all().values().stream()
                        .allMatch(robot -> robot.terms().stream()
                                .allMatch(term -> Miscalibrated.mayMend(trials.graph, robot, term)));
    }

    private static List<List<Object>> shape(Map<String, Calibration> all) {
        return all.entrySet().stream()
                .flatMap(robot -> robot.getValue().terms().stream()
                        .map(term -> List.<Object>of(robot.getKey(), term.error(), term.since())))
                .toList();
    }

    /** Fits the values of the terms that there are to the problem as it is now. */
    void settle() {
        if (calibrations.hasEstimates()) {
            fit(false);
        }
    }

    private void fit(boolean searches) {
        for (int step = 0; step < MOST_STEPS; step++) {
            Refit refit = Refit.of(trials, searches && step == 0).orElse(null);
            if (refit == null) {
                return;
            }
            if (!refit.changesTerms() && refit.gain < SETTLED) {
                refit.apply();
                // One more step for the sigmas, which a search takes too small if priors wander.
                if (searches && step == 0 && calibrations.hasEstimates()) {
                    continue;
                }
                return;
            }
            double total = total(refit.noise);
            Trials.State before = trials.save();
            refit.apply();
            if (!(ClosureReview.solveAndReadmit(trials) && total(refit.noise) < total)) {
                before.restore();
                return;
            }
        }
    }

    /** A closure that is admitted counts as it pulls. */
    private double total(double noise) {
        double score = trials.score();
        for (int edge : trials.edges(this::isAdmitted)) {
            double cost = trials.evaluation.cost(edge);
            score += Loss.CAUCHY.value(cost) - trials.score(edge, cost, Gate.FAULT);
        }
        return score / noise + new Prices(trials.graph).of(calibrations.all().values());
    }

    private boolean isAdmitted(int edge) {
        return trials.isDoubtedClosure(edge) && trials.problem.loss(edge) == Loss.CAUCHY;
    }

    /** A drift can make every long loop look false. So some of them pull gently for a while, and show if one error explains them. */
    private boolean admitSome(int[] shelved) {
        int count = Math.min(shelved.length, 2 * SOME_LINKS);
        trials.setLoss(
                Loss.CAUCHY,
                IntStream.range(0, count)
                        .map(i -> shelved[(int) ((long) i * shelved.length / count)])
                        .toArray());
        return trials.solve();
    }

    private boolean judgeAdmitted() {
        int[] admitted = trials.edges(this::isAdmitted);
        trials.setLoss(Loss.SHELVED, admitted);
        return admitted.length == 0 || ClosureReview.solveAndReadmit(trials);
    }

    /** Those most of whose links are discounted, as from a sensor that faces another way. No descent finds that. */
    private List<String> robotsAstray() {
        List<int[]> links = trials.linksByRobot();
        return IntStream.range(0, links.size())
                .filter(robot -> {
                    int[] sensed = Arrays.stream(links.get(robot))
                            .filter(edge -> !trials.measurements.is(edge, PriorFactor.KIND))
                            .toArray();
                    return sensed.length >= SOME_LINKS
                            && 2
                                            * Arrays.stream(sensed)
                                                    .filter(trials::isDiscounted)
                                                    .count()
                                    > sensed.length;
                })
                .mapToObj(robot -> trials.graph.roster().get(robot).name())
                .toList();
    }

    private boolean turnSensors(List<String> robots, double turn) {
        double before = trials.score();
        Map<String, Calibration> turned = new TreeMap<>();
        for (String robot : robots) {
            Calibration calibration = calibrations
                    .of(robot)
                    .keeping(term -> !term.error().field().equals(SteadyError.SENSOR_THETA.field()));
            turned.put(
                    robot,
                    calibration.estimating(
                            Stream.concat(
                                            calibration.terms().stream(),
                                            Stream.of(Calibration.Term.of(SteadyError.SENSOR_THETA, 0, turn)))
                                    .toList(),
                            Map.of()));
        }
        calibrations.put(turned);
        if (!ClosureReview.solveAndReadmit(trials)) {
            return false;
        }
        new FreshStart(trials).tryWholeMap(true);
        new ClosureReview(trials).run(0);
        return trials.score() < before;
    }

    /** Tells each robot whose terms have changed how far that has moved it. */
    private void noteMoves(Map<String, Calibration> before, double[] poses) {
        Map<String, Calibration> moved = new TreeMap<>();
        Moves.byRobot(
                        trials,
                        node -> Geometry.distance(
                                trials.problem.pose(node),
                                new Pose2(poses[Problem.POSE * node], poses[Problem.POSE * node + 1], 0)))
                .forEach((robot, metres) -> {
                    Calibration calibration = calibrations.of(robot);
                    if (!calibration.terms().isEmpty()
                            && !shape(Map.of(robot, calibration))
                                    .equals(shape(Map.of(robot, before.getOrDefault(robot, Calibration.NOMINAL))))) {
                        moved.put(robot, calibration.having(metres));
                    }
                });
        calibrations.put(moved);
    }
}
