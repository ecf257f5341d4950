package dev.homeward.solver.internal.search;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.newton.Problem;
import dev.homeward.solver.internal.newton.Row;
import dev.homeward.solver.internal.newton.Tolerance;
import dev.homeward.solver.internal.placement.RigidFit;
import dev.homeward.solver.internal.placement.RigidMotion;
import dev.homeward.solver.internal.placement.Tether;
import dev.homeward.solver.internal.sparse.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Where a robot drives blind for so long that its heading is in doubt, the links that follow can pull it into the
 * wrong one of several places, such as the mirror image that ranges allow. So each such burst of links is tried at
 * the places that a rigid fit finds for it, with the blind stretches on both sides bent to suit.
 */
public final class BurstReview {

    /** In edges, summed over the trials: enough for any small map, and a few trials on a large one. */
    private static final int MOST_WORK = 50_000;

    /** A robot's poses from one link to a later one, and those of the blind stretches beside them. */
    private record Burst(IntList poses, IntList links, BitSet blind) {}

    private final Trials trials;
    private final PoseGraph graph;
    private final Problem problem;
    private final IntUnaryOperator nodeOf;
    private int workLeft = MOST_WORK;

    public BurstReview(Trials trials) {
        this.trials = trials;
        nodeOf = trials.nodes::node;
        graph = trials.graph;
        problem = trials.problem;
    }

    /** Returns whether anything has changed. */
    public boolean run() {
        if (IntStream.range(0, problem.edgeCount()).allMatch(this::isMotion)) {
            return false;
        }
        List<Burst> bursts = trials.linksByRobot().stream()
                .flatMap(links -> bursts(links).stream())
                .toList();
        boolean changed = false;
        for (boolean again = true; again; changed |= again) {
            again = false;
            for (Burst burst : bursts) {
                again |= workLeft > 0 && tryElsewhere(burst);
            }
        }
        return changed;
    }

    private boolean isMotion(int m) {
        return Row.isFullMotion(trials.measurements.rows(), Row.LENGTH * m);
    }

    /** Leaves out those that no blind stretch leads to, and those of motions, which the chordal start places. */
    private List<Burst> bursts(int[] links) {
        List<Burst> bursts = new ArrayList<>();
        int last = NONE;
        for (int link : links) {
            int pose = graph.paths().newerPose(link);
            IntList between = new IntList();
            double variance = 0;
            for (int at = pose;
                    at != last && graph.paths().stepInto(at) != NONE;
                    at = graph.topology().previous(at)) {
                between.add(at);
                variance += Row.turnVariance(
                        trials.measurements.rows(), Row.LENGTH * graph.paths().stepInto(at));
            }
            between.sort();
            if (Math.sqrt(variance) > FreshStart.SAME_HEADING) {
                Burst burst = new Burst(new IntList(), new IntList(), new BitSet());
                for (int at : between.toArray()) {
                    burst.blind().set(at, at != pose);
                }
                if (!bursts.isEmpty()) {
                    bursts.get(bursts.size() - 1).blind().or(burst.blind());
                }
                bursts.add(burst);
                between = new IntList();
                between.add(pose);
            }
            if (!bursts.isEmpty()) {
                Arrays.stream(between.toArray())
                        .forEach(bursts.get(bursts.size() - 1).poses()::add);
                bursts.get(bursts.size() - 1).links().add(link);
            }
            last = pose;
        }
        bursts.removeIf(burst -> Arrays.stream(burst.links().toArray()).allMatch(this::isMotion)
                || Arrays.stream(burst.poses().toArray()).anyMatch(pose -> !graph.isMovable(pose)));
        return bursts;
    }

    private boolean tryElsewhere(Burst burst) {
        Problem.Checkpoint before = problem.checkpoint();
        BitSet own = deadReckon(burst);
        List<Tether> tethers = Arrays.stream(burst.links().toArray())
                .filter(m -> own.get(problem.from(m)) != own.get(problem.to(m)))
                .mapToObj(m -> trials.tether(m, own.get(problem.from(m))))
                .toList();
        before.restore();
        if (tethers.isEmpty()) {
            return false;
        }
        for (RigidMotion place : new RigidFit(tethers, true, graph.options()).alternatives()) {
            workLeft -= problem.edgeCount();
            if (workLeft > 0 && trials.tryStart(() -> moveTo(burst, place), Tolerance.LIVE)) {
                return true;
            }
        }
        return false;
    }

    /** Gives the burst the shape of its odometry, and returns its nodes. */
    private BitSet deadReckon(Burst burst) {
        BitSet nodes = new BitSet();
        for (int pose : burst.poses().toArray()) {
            int step = graph.paths().stepInto(pose);
            if (!nodes.isEmpty() && step != NONE) {
                problem.setPose(
                        nodeOf.applyAsInt(pose),
                        problem.pose(nodeOf.applyAsInt(graph.topology().previous(pose)))
                                .compose(graph.paths().motionTo(step, pose)));
            }
            nodes.set(nodeOf.applyAsInt(pose));
        }
        return nodes;
    }

    private void moveTo(Burst burst, RigidMotion place) {
        deadReckon(burst).stream().forEach(node -> problem.setPose(node, place.apply(problem.pose(node))));
        BitSet blind = new BitSet();
        burst.blind().stream().map(nodeOf).forEach(blind::set);
        trials.algebra.linearStart.fit(
                edge -> trials.measurements.isBackbone(edge) && !trials.isShelved(edge), node -> !blind.get(node));
        trials.evaluation.afresh(problem);
    }
}
