package dev.homeward.solver.internal.review;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.factor.OdometryFactor;
import dev.homeward.solver.internal.graph.Body;
import dev.homeward.solver.internal.graph.Flag;
import dev.homeward.solver.internal.graph.MeasurementTable;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.graph.VariableTable;
import dev.homeward.solver.internal.newton.Linearisation;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.newton.Problem;
import dev.homeward.solver.internal.newton.Tolerance;
import dev.homeward.solver.internal.placement.RigidFit;
import dev.homeward.solver.internal.placement.Tether;
import dev.homeward.solver.internal.sparse.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds steps of odometry that are wrong, because a wheel slipped or the robot was carried. Either the links across
 * such a step are discounted, yet agree with each other once the later stretch has moved as a whole; or they have won,
 * and the odometry around the step is strained. The step is shelved if the map gains more than its {@link #price}.
 */
final class SlipReview {
    /** The links across a step that are looked at together. */
    private static final int LINKS_ACROSS = 12;

    /** They must agree in three times the readings that a rigid motion takes up. */
    private static final int LEAST_READINGS = 9;

    /** How many steps before and after a suspect are considered in its place. */
    private static final int STEPS_AROUND = 100;

    /**
     * A slip is found long before so many links are discounted. If they are, and are the majority, links are not fit to
     * outvote anything: among 80 % false closures they cut true odometry.
     */
    private static final int FLOOD = 10 * LINKS_ACROSS;

    /** Each trial solves the whole map. What is left waits for the next review. */
    private static final int MOST_TRIALS = 6;

    /** For the tolerance of a live solve. */
    private static final double LEAST_REDUNDANCY = 1e-4;

    private final Trials trials;
    private final PoseGraph graph;
    private final Problem problem;
    private final MeasurementTable measurements;
    private final FreshStart freshStart;
    private final IntUnaryOperator nodeOf;
    private int trialsLeft = MOST_TRIALS;

    SlipReview(Trials trials, FreshStart freshStart, IntUnaryOperator nodeOf) {
        this.trials = trials;
        this.freshStart = freshStart;
        this.nodeOf = nodeOf;
        graph = trials.graph;
        problem = trials.problem;
        measurements = graph.measurements();
    }

    /** The least that it takes to disbelieve a step: as much as any one closure counts for. */
    private static final double PRICE = ClosureReview.CAP;

    /**
     * The price of a step whose end lies elsewhere. It grows as under a heavy tail on each axis. So of steps that the
     * links cannot tell apart, the one wins that is wrong along one axis only, as a slipping wheel makes it.
     */
    static double price(PoseGraph graph, int step, Pose2 actual) {
        Pose2 stated = graph.paths().motion(step);
        return PRICE
                + Stream.of(
                                new Pose2(actual.x(), stated.y(), stated.theta()),
                                new Pose2(stated.x(), actual.y(), stated.theta()),
                                new Pose2(stated.x(), stated.y(), actual.theta()))
                        .mapToDouble(oneAxis -> StrictMath.log1p(graph.costAt(step, oneAxis)))
                        .reduce(0, Double::sum);
    }

    /** Returns whether anything has changed. */
    boolean run() {
        int links = trials.edges(edge -> !measurements.isBackbone(edge)).length;
        boolean flooded = measurements.discounted() > FLOOD && 2 * measurements.discounted() > links;
        boolean changed = false;
        int[] cuts = trials.edges(this::isCut);
        // Later links have little more to say about the older ones.
        for (int step : Arrays.copyOfRange(cuts, Math.max(0, cuts.length - MOST_TRIALS / 2), cuts.length)) {
            changed |= tryTrusting(step, Tolerance.GLANCE) || shift(step) != step;
        }
        if (flooded) {
            return changed;
        }
        for (IntList ofRobot : trials.linksByRobot()) {
            changed |= tryDiscountedRuns(ofRobot.toArray());
        }
        for (int step = mostStrained(); step != NONE && tryCut(step, false); step = mostStrained()) {
            changed = true;
        }
        return changed;
    }

    private boolean isCut(int edge) {
        return measurements.is(edge, OdometryFactor.KIND) && trials.isShelved(edge);
    }

    /** Links that cannot even tell where a short stretch lies as a whole are not fit to take it apart. */
    private boolean canBeOutvoted(int edge) {
        if (!measurements.is(edge, OdometryFactor.KIND) || trials.isShelved(edge)) {
            return false;
        }
        Body body = graph.stretches().body(measurements.to(edge));
        return body == null || body.size() > LINKS_ACROSS;
    }

    private boolean tryDiscountedRuns(int[] links) {
        boolean changed = false;
        for (int first = 0; first < links.length && trialsLeft > 0; first++) {
            int step = graph.paths().stepInto(graph.paths().newerPose(links[first]));
            if (trials.isDiscounted(links[first]) && step != NONE && canBeOutvoted(step)) {
                int[] across = across(links, first);
                if (2 * Arrays.stream(across).filter(trials::isDiscounted).count() > across.length) {
                    boolean agree = agree(across);
                    changed |= agree && tryCut(step, true);
                    first += agree ? LINKS_ACROSS : LINKS_ACROSS / 4;
                }
            }
        }
        return changed;
    }

    /** The next links that tie the stretch from a link's pose on to what is older than that. */
    private int[] across(int[] links, int first) {
        int start = graph.paths().newerPose(links[first]);
        return Arrays.stream(links, first, Math.min(links.length, first + STEPS_AROUND * LINKS_ACROSS))
                .filter(m -> !isAfter(measurements.other(m, graph.paths().newerPose(m)), start))
                .limit(LINKS_ACROSS)
                .toArray();
    }

    private boolean isAfter(int variable, int start) {
        VariableTable variables = graph.variables();
        return variable >= start
                && !variables.is(variable, Flag.FIXED)
                && (!variables.isPose(variable) || variables.robot(variable) == variables.robot(start));
    }

    private boolean agree(int[] across) {
        List<Tether> tethers = Arrays.stream(across)
                .filter(trials::isDiscounted)
                .mapToObj(m ->
                        trials.tether(m, measurements.from(m) == graph.paths().newerPose(m)))
                .toList();
        RigidFit.Minimum best =
                new RigidFit(tethers, true, graph.options()).fit().best();
        return best.agreeingReadings() >= LEAST_READINGS && 2 * best.agreeingLinks() > across.length;
    }

    /** The step without which the cost would fall most, if that is by more than its price at the map's own noise. */
    private int mostStrained() {
        double most = PRICE * Math.max(1, trials.varianceFactor(1, LEAST_READINGS) / 2);
        if (trialsLeft == 0 || trials.evaluation.objective() < most || !trials.algebra.posterior.invert()) {
            return NONE;
        }
        Linearisation term = new Linearisation(graph.options());
        int found = NONE;
        for (int step : trials.edges(this::canBeOutvoted)) {
            double gain =
                    trials.algebra.posterior.omit(step, term, LEAST_REDUNDANCY).gain();
            if (gain > most) {
                most = gain;
                found = step;
            }
        }
        return found;
    }

    private boolean tryCut(int step, boolean moveStretch) {
        trialsLeft--;
        return trials.keepIfBetter(() -> {
            cut(step);
            if (moveStretch) {
                freshStart.placeAgain(nodeOf.applyAsInt(graph.paths().newerPose(step)));
            }
            if (!solveAndReadmit()) {
                return false;
            }
            tryTrusting(shift(step), Tolerance.LIVE);
            return true;
        });
    }

    /** From where the links have put the stretch, the odometry around the step may be able to give way after all. */
    private boolean tryTrusting(int step, Tolerance rough) {

        return trials.tryStart(() -> trials.setLoss(Loss.TRUSTED, step), rough);
    }

    private void cut(int step) {
        int later = nodeOf.applyAsInt(graph.paths().newerPose(step));
        if (later < problem.freeCount()) {
            problem.markLoose(later);
        }
        trials.setLoss(Loss.MUTED, step);
    }

    private boolean solveAndReadmit() {
        readmit();
        return trials.solve() && (!readmit() || trials.solve());
    }

    /** Takes back the shelved closures that fit now, and tells whether there were any. */
    private boolean readmit() {
        int[] fitting = trials.edges(edge -> trials.isDoubtedClosure(edge)
                && trials.isShelved(edge)
                && trials.evaluation.cost(edge) < ClosureReview.CAP);
        trials.setLoss(Loss.SCALED_COVARIANCE, fitting);
        return fitting.length > 0;
    }

    /** Moves a cut to the step nearby that suits the links best. Returns that step. */
    private int shift(int step) {
        Shift earlier = walk(step, false, null);
        Shift later = walk(step, true, null);
        boolean forward = later.gain() >= earlier.gain();
        Shift best = forward ? later : earlier;

        boolean moved = best.step() != step
                && trials.keepIfBetter(() -> {
                    walk(step, forward, best);
                    trials.setLoss(Loss.TRUSTED, step);
                    cut(best.step());
                    return solveAndReadmit();
                });
        return moved ? shift(best.step()) : step;
    }

    private record Shift(int step, double gain) {}

    /**
     * Carries the poses beyond a cut over to its other side, one by one and by their odometry, and returns the new cut
     * that gains most. With a goal it stops there and leaves them moved.
     */
    private Shift walk(int from, boolean forward, @Nullable Shift goal) {
        Shift best = new Shift(from, 0);
        Problem.Checkpoint before = problem.checkpoint();
        double gain = 0;
        int step = from;
        for (int left = STEPS_AROUND; left > 0 && gain > -PRICE && (goal == null || step != goal.step()); left--) {
            int pose = forward
                    ? graph.paths().newerPose(step)
                    : measurements.other(step, graph.paths().newerPose(step));
            int next = forward ? graph.paths().stepOutOf(pose) : graph.paths().stepInto(pose);
            int node = nodeOf.applyAsInt(pose);
            if (next == NONE || trials.isShelved(next) || node >= problem.freeCount()) {
                break;
            }
            Pose2 motion = graph.paths().motionTo(step, pose);

            gain += priceAt(pose, step);
            problem.setPose(
                    node,
                    problem.pose(nodeOf.applyAsInt(measurements.other(step, pose)))
                            .compose(motion));
            settle(pose, next);
            gain -= priceAt(pose, next);
            step = next;
            best = gain > best.gain() ? new Shift(step, gain) : best;
        }
        if (goal == null) {
            before.restore();
        }
        return best;
    }

    /** One step's noise in the heading can be many σ for a long link, so the pose gives way to its links. */
    private void settle(int pose, int cut) {
        List<Tether> tethers = new ArrayList<>();
        graph.topology().forEachMeasurement(pose, m -> {
            if (m != cut) {
                tethers.add(trials.tether(m, measurements.from(m) == pose));
            }
        });
        if (tethers.size() > 1) {
            int node = nodeOf.applyAsInt(pose);
            problem.setPose(
                    node, new RigidFit(tethers, true, graph.options()).nearest().apply(problem.pose(node)));
        }
    }

    /** Of the measurements at a pose, if {@code cut} is the one of its steps that is shelved. */
    private double priceAt(int pose, int cut) {
        double[] sum = {0};
        graph.topology().forEachMeasurement(pose, m -> {
            sum[0] += m == cut
                    ? price(graph, m, trials.relative(m))
                    : trials.price(
                            m,
                            graph.costAt(m, trials.relative(m)),
                            measurements.kind(m).robustLoss(),
                            ClosureReview.CAP);
        });
        return sum[0];
    }
}
