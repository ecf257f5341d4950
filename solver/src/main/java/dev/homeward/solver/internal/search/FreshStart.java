package dev.homeward.solver.internal.search;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.factor.OdometryFactor;
import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.newton.Problem;
import dev.homeward.solver.internal.newton.Row;
import dev.homeward.solver.internal.newton.Tolerance;
import dev.homeward.solver.internal.placement.RigidMotion;
import dev.homeward.solver.internal.sparse.DisjointSets;
import java.util.BitSet;
import java.util.function.IntPredicate;

/**
 * Starts a map again without its estimate, to get out of a local minimum. Each stretch of odometry takes its shape
 * from a chordal start, and the {@link Assembly} puts the stretches and landmarks together.
 */
public final class FreshStart {
    /** Radians. From a heading that is further off, a descent may go astray. */
    static final double SAME_HEADING = 0.3;

    private final Trials trials;
    private final Problem problem;

    public FreshStart(Trials trials) {
        this.trials = trials;

        problem = trials.problem;
    }

    /** Returns whether the result was the better one. */
    public boolean tryWholeMap(boolean fitsBadly) {
        return (fitsBadly || !hasChordalHeadings()) && attempt(bodies(), body -> true, fitsBadly);
    }

    /** With the headings given, a graph of motions is linear. So if they are those of the chordal start, so is its minimum. */
    private boolean hasChordalHeadings() {
        for (int edge = 0; edge < problem.edgeCount(); edge++) {
            if (problem.loss(edge) != Loss.TRUSTED
                    || !Row.isFullMotion(trials.measurements.rows(), Row.LENGTH * edge)) {
                return false;
            }
        }
        return trials.algebra.linearStart.largestTurn() < SAME_HEADING;
    }

    /** Starts only the stretches and landmarks again whose links fit badly. In an old map, dead reckoning is far off. */
    public boolean tryMisfits() {
        DisjointSets bodies = bodies();
        double[] excess = new double[problem.nodeCount()];
        BitSet linked = new BitSet();
        for (int edge = 0; edge < problem.edgeCount(); edge++) {
            int from = bodies.find(problem.from(edge));
            int to = bodies.find(problem.to(edge));
            // Half of a body's links may be wrong, or each may cost four times what its noise explains.
            double own = trials.isRobust()
                    ? (trials.isDiscounted(edge) ? 1 : -1)
                    : trials.evaluation.cost(edge) - 2 * trials.measurements.readings(edge);
            if (from != to && !trials.isSetAside(edge)) {
                excess[from] += own;
                excess[to] += own;
                linked.set(from);
                linked.set(to);
            } else if (from == to && !trials.isRobust() && trials.measurements.isBackbone(edge)) {
                excess[from] += Math.max(0, own);
            }
        }
        return linked.stream().anyMatch(body -> excess[body] > 0)
                && attempt(bodies, body -> linked.get(body) && excess[body] > 0, true);
    }

    private boolean attempt(DisjointSets bodies, IntPredicate chosen, boolean thorough) {
        return trials.tryStart(() -> restart(bodies, chosen), thorough ? Tolerance.LIVE : Tolerance.GLANCE);
    }

    /** Moves the stretch of a node as it is, with the landmarks that it holds more than all else does. False if it is held. */
    public boolean move(int node, RigidMotion motion) {
        DisjointSets bodies = bodies();
        int stretch = bodies.find(node);
        if (stretch == bodies.find(problem.nodeCount() - 1)) {
            return false;
        }
        int[] votes = new int[problem.nodeCount()];
        for (int edge : trials.edges(edge -> !trials.isDiscounted(edge))) {
            votes[problem.to(edge)] += bodies.find(problem.from(edge)) == stretch ? 1 : -1;
        }
        for (int other = 0; other < problem.freeCount(); other++) {
            if (bodies.find(other) == stretch || (isLandmark(other) && votes[other] > 0)) {
                Pose2 to = motion.apply(problem.pose(other));
                problem.setPose(
                        other,
                        problem.isPoint(other)
                                ? new Pose2(to.x(), to.y(), problem.pose(other).theta())
                                : to);
            }
        }
        return true;
    }

    /** What trusted motions hold together. All held nodes are one body. */
    private DisjointSets bodies() {
        DisjointSets bodies = new DisjointSets(problem.nodeCount());
        for (int node = problem.freeCount() + 1; node < problem.nodeCount(); node++) {
            bodies.join(node - 1, node);
        }
        for (int edge : trials.edges(edge -> problem.loss(edge) == Loss.TRUSTED && isMotion(edge))) {
            bodies.join(problem.from(edge), problem.to(edge));
        }
        return bodies;
    }

    /** A spare node is a landmark's second place, or is placed as one. */
    private boolean isLandmark(int node) {
        int variable = trials.nodes.variable(node);
        return variable == NONE || trials.graph.variables().type(variable).isLandmark();
    }

    private boolean isMotion(int edge) {
        return trials.measurements.is(edge, OdometryFactor.KIND)
                || Row.isFullMotion(trials.measurements.rows(), Row.LENGTH * edge);
    }

    private void restart(DisjointSets bodies, IntPredicate chosenBodies) {
        boolean[] chosen = new boolean[problem.nodeCount()];
        for (int node = 0; node < problem.freeCount(); node++) {
            chosen[node] = chosenBodies.test(bodies.find(node));
        }
        for (int edge = 0; edge < problem.edgeCount(); edge++) {
            int seen = problem.to(edge);
            chosen[seen] |= chosen[problem.from(edge)]
                    && seen < problem.freeCount()
                    && isLandmark(seen)
                    && bodies.find(seen) == seen;
        }
        int world = bodies.find(problem.nodeCount() - 1);
        int[] between = trials.edges(edge -> bodies.find(problem.from(edge)) != bodies.find(problem.to(edge)));
        trials.algebra.linearStart.fit(
                edge -> bodies.find(problem.from(edge)) == bodies.find(problem.to(edge))
                        && isMotion(edge)
                        && !trials.isDiscounted(edge),
                node -> !chosen[node] || (bodies.find(node) == node && node != world));
        for (int node = 0; node < problem.freeCount(); node++) {
            if (!chosen[node]) {
                bodies.join(node, world);
            }
        }
        new Assembly(trials, bodies, this::isLandmark).run();
        trials.evaluation.afresh(problem);
        for (int edge : between) {
            if (trials.isDoubtedClosure(edge)) {
                problem.setLoss(
                        edge, trials.evaluation.cost(edge) < Gate.FAR_OFF ? Loss.SCALED_COVARIANCE : Loss.SHELVED);
            }
        }
        trials.evaluation.afresh(problem);
    }
}
