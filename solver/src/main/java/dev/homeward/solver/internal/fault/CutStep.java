package dev.homeward.solver.internal.fault;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.Finding;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.Found;
import dev.homeward.solver.internal.factor.OdometryFactor;
import dev.homeward.solver.internal.graph.Flag;
import dev.homeward.solver.internal.graph.Paths;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.placement.RigidMotion;
import dev.homeward.solver.internal.search.FreshStart;
import dev.homeward.solver.internal.search.Trials;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One step of odometry is wrong, because a wheel slipped or the robot was carried. It is shelved. */
final class CutStep implements Explanation {
    private final Trials trials;
    private final int step;
    private final double price;

    CutStep(Trials trials, int step) {
        this.trials = trials;
        this.step = step;
        price = price(trials, step);
    }

    /**
     * It grows with the error on each axis. So of steps that the links cannot tell apart, the one wins that is wrong along
     * one axis only, as a slipping wheel makes it.
     */
    static double price(Trials trials, int step) {
        Pose2 stated = trials.graph.paths().motion(step);
        Pose2 actual = trials.relative(step);
        return isOnlyHoldOn(trials.graph, step)
                ? Gate.FAULT
                : Stream.of(
                                        new Pose2(actual.x(), stated.y(), stated.theta()),
                                        new Pose2(stated.x(), actual.y(), stated.theta()),
                                        new Pose2(stated.x(), stated.y(), actual.theta()))
                                .mapToDouble(oneAxis -> StrictMath.log1p(trials.graph.costAt(step, oneAxis)))
                                .reduce(Gate.FAULT, Double::sum)
                        - 2 * Math.max(0, oddness(trials.graph, step, stated) - oddness(trials.graph, step, actual));
    }

    /** How unlike the steps before and after it a motion would be. A reading that is odd, where the true motion is not, gives itself away. */
    private static double oddness(PoseGraph graph, int step, Pose2 motion) {
        return IntStream.of(
                        graph.paths().stepInto(graph.measurements().from(step)),
                        graph.paths().stepOutOf(graph.measurements().to(step)))
                .filter(beside -> beside != NONE && beside != step)
                .mapToDouble(beside -> {
                    Pose2 usual = graph.paths().motion(beside);
                    double apart = graph.costAt(beside, new Pose2(motion.x(), motion.y(), usual.theta()));
                    return StrictMath.log1p(apart / (1 + graph.costAt(beside, new Pose2(0, 0, usual.theta()))));
                })
                .min()
                .orElse(0);
    }

    /** Whether it is all that a robot's first pose, which an event has fixed, acts through. That event is then the likelier fault. */
    private static boolean isOnlyHoldOn(PoseGraph graph, int step) {
        int start = graph.measurements().from(step);
        return graph.variables().is(start, Flag.FIXED)
                && graph.variables().is(start, Flag.DECLARED)
                && graph.topology().firstTo(start) == NONE
                && graph.topology().firstFrom(start) == step
                && graph.topology().nextFrom(step) == NONE;
    }

    static List<Explanation> tryOut(Trials trials, int step) {
        cut(trials, step);
        return ClosureReview.solveAndReadmit(trials) ? shifted(trials, step) : List.of();
    }

    /** First moves the stretch at one end of the step; or if that is held, the stretch at its other end the other way. */
    static List<Explanation> tryOut(Trials trials, int step, int end, RigidMotion motion) {
        cut(trials, step);
        FreshStart stretches = new FreshStart(trials);
        Pose2 at = trials.problem.pose(trials.nodes.node(end));
        if (!stretches.move(trials.nodes.node(end), motion)) {
            stretches.move(
                    trials.nodes.node(trials.measurements.other(step, end)), RigidMotion.taking(motion.apply(at), at));
        }
        return tryOut(trials, step);
    }

    private static List<Explanation> shifted(Trials trials, int step) {
        int cut = new CutShift(trials).from(step);
        return hasLinksBeyond(trials, cut) ? List.of(new CutStep(trials, cut)) : List.of();
    }

    /** With fewer than any other explanation needs, a slip would win for want of a rival. A held pose counts for enough. */
    private static boolean hasLinksBeyond(Trials trials, int cut) {
        Paths paths = trials.graph.paths();
        int[] links = {0};
        for (int step = cut; step != NONE && links[0] < Series.FEWEST; step = paths.stepOutOf(paths.newerPose(step))) {
            int pose = paths.newerPose(step);
            links[0] += trials.graph.isMovable(pose) ? 0 : Series.FEWEST;
            trials.graph
                    .topology()
                    .forEachMeasurement(pose, m -> links[0] += trials.measurements.is(m, OdometryFactor.KIND) ? 0 : 1);
        }
        return links[0] >= Series.FEWEST;
    }

    static void cut(Trials trials, int step) {
        trials.problem.markLoose(trials.nodes.node(trials.graph.paths().newerPose(step)));
        trials.setLoss(Loss.SHELVED, step);
    }

    private PoseId from() {
        return trials.graph.labels().name(trials.measurements.from(step));
    }

    @Override
    public String suspect() {
        return "odometry " + from().robot();
    }

    @Override
    public double price() {
        return price;
    }

    @Override
    public boolean undo(List<Explanation> others) {
        trials.setLoss(Loss.TRUSTED, step);
        return true;
    }

    @Override
    public List<Source.Proposal> variants() {
        return List.of(new Source.Proposal(Double.POSITIVE_INFINITY, () -> shifted(trials, step)));
    }

    @Override
    public Found describe() {
        PoseGraph graph = trials.graph;
        Pose2 stated = graph.paths().motion(step);
        long to = graph.variables().id(trials.measurements.to(step));
        Pose2 start = trials.place(trials.problem.to(step)).compose(stated.between(Pose2.ORIGIN));
        Found found = isOnlyHoldOn(graph, step)
                ? Found.of(
                        Finding.Kind.SURVEY_WRONG,
                        Words.format(
                                "The map is held at %s, but its measurements put that pose %s from there, at %s with the heading %.2f. Send the robot's start with those numbers, or as a 'prior' with its uncertainty, and not as a 'pose'.",
                                from(),
                                Words.apart(trials.place(trials.problem.from(step)), start, true),
                                Words.place(start),
                                start.theta()))
                : Found.of(
                        Finding.Kind.SLIP,
                        Words.format(
                                "The odometry of '%s' from pose %d to pose %d is off by %s, so the robot slipped or was carried about there. Check its wheels and encoders, and the floor.",
                                from().robot(), from().id(), to, Words.apart(stated, trials.relative(step), true)));
        return found.ofPoses(from().robot(), from().id(), to)
                .at(trials.place(trials.problem.from(step)))
                .mendedIf(graph.options().robust());
    }
}
