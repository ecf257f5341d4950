package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;
import static dev.homeward.solver.internal.newton.Problem.POSE;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.graph.Flag;
import dev.homeward.solver.internal.graph.MeasurementTable;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.graph.Stretch;
import dev.homeward.solver.internal.graph.Stretches;
import dev.homeward.solver.internal.graph.Topology;
import dev.homeward.solver.internal.graph.Variable;
import dev.homeward.solver.internal.graph.VariableTable;
import dev.homeward.solver.internal.newton.Evaluation;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.newton.Problem;
import dev.homeward.solver.internal.placement.RigidFit;
import dev.homeward.solver.internal.search.Trials;
import dev.homeward.solver.internal.sparse.Buffers;
import dev.homeward.solver.internal.sparse.IntList;
import java.util.stream.IntStream;

/** Copies a part of a map into a {@link Problem}, and a good result back. Until then the map is untouched. */
final class Selection implements Trials.Nodes {
    /** Leaves seven of a double's sixteen digits. */
    private static final double CANCELLING_FALL = 1e9;

    private final Problem problem;
    private final Evaluation evaluation;

    private final IntList poseOfNode = new IntList();
    private final IntList measurementOfEdge = new IntList();
    /** An entry counts only if {@code poseOfNode} leads back to it, so this is never cleared. */
    private int[] nodeOfPose = {};

    private double[] radialBefore = {};
    private double costBefore;
    private double objectiveBefore;
    private double originX;
    private double originY;

    Selection(Problem problem, Evaluation evaluation) {
        this.problem = problem;
        this.evaluation = evaluation;
    }

    /** Frees the given poses, takes all their measurements, and holds the poses at the other ends. */
    void window(PoseGraph graph, IntList free) {
        begin(graph, graph.options(), free.isEmpty() ? 0 : free.get(0));
        for (int i = 0; i < free.size(); i++) {
            add(graph, free.get(i), true);
        }
        Topology topology = graph.topology();
        for (int i = 0; i < free.size(); i++) {
            for (int m = topology.firstFrom(free.get(i)); m != NONE; m = topology.nextFrom(m)) {
                addEdge(graph, m);
            }
            for (int m = topology.firstTo(free.get(i)); m != NONE; m = topology.nextTo(m)) {
                if (node(graph, graph.measurements().from(m)) >= free.size()) {
                    addEdge(graph, m);
                }
            }
        }
        evaluate();
    }

    /** Frees every movable pose. Edges then have the numbers of their measurements. */
    void wholeMap(PoseGraph graph) {
        addMovable(graph, graph.options());
        addEdges(graph);
    }

    /** The same under robust losses and the default solver, with every variable, and with free nodes that stand for none yet. */
    void wholeMapToJudge(PoseGraph graph, int spares) {

        addMovable(
                graph,
                graph.options()
                        .withRobust(true)
                        .withMethod(EstimatorOptions.Method.REDUCED)
                        .withMaxIterations(RigidFit.MOST_ITERATIONS));
        for (int i = 0; i < spares; i++) {
            problem.setPose(problem.addFree(0, true), Pose2.ORIGIN);
            poseOfNode.add(NONE);
        }
        IntStream.range(0, graph.variables().size()).forEach(variable -> node(graph, variable));
        addEdges(graph);
    }

    private void addMovable(PoseGraph graph, EstimatorOptions options) {
        begin(
                graph,
                options,
                graph.variables().type(0) == Variable.ORIGIN ? graph.variables().size() - 1 : 0);
        for (int pose = 0; pose < graph.variables().size(); pose++) {
            if (graph.isMovable(pose)) {
                add(graph, pose, true);
            }
        }
    }

    private void addEdges(PoseGraph graph) {
        for (int m = 0; m < graph.measurements().size(); m++) {
            addEdge(graph, m);
        }
        evaluate();
    }

    /** Brings multipliers, weights and sums up to date after a change that no solve made. */
    void reevaluate(PoseGraph graph) {
        if (graph.measurements().size() > 0) {
            wholeMap(graph);
            commit(graph);
        }
    }

    /** For a variable that is in the problem. */
    @Override
    public int node(int variable) {
        return nodeOfPose[variable];
    }

    @Override
    public int variable(int node) {
        return poseOfNode.get(node);
    }

    /** Whether the cost fell so far that sums kept up by differences have lost their digits. */
    boolean hasCancelledDigits() {
        return costBefore > CANCELLING_FALL * (1 + evaluation.plainCost());
    }

    private boolean coversAllOf(PoseGraph graph) {
        return problem.edgeCount() == graph.measurements().size();
    }

    private void begin(PoseGraph graph, EstimatorOptions options, int originPose) {
        problem.reset(options, graph.measurements().rows());
        poseOfNode.clear();
        measurementOfEdge.clear();
        nodeOfPose = Buffers.atLeast(nodeOfPose, graph.variables().size());
        originX = graph.variables().x(originPose);
        originY = graph.variables().y(originPose);
        problem.setShift(originX, originY);
    }

    private int add(PoseGraph graph, int pose, boolean free) {
        VariableTable variables = graph.variables();
        int node = free
                ? problem.addFree(variables.multiplier(pose), variables.is(pose, Flag.LOOSE))
                : problem.addHeld(variables.multiplier(pose));
        problem.setPose(
                node,
                variables.x(pose) - originX,
                variables.y(pose) - originY,
                variables.cos(pose),
                variables.sin(pose));
        if (variables.type(pose) == Variable.POINT) {
            problem.setPoint(node, true);
        }
        Stretch held = free ? graph.stretches().heldBy(pose) : null;
        if (held != null) {
            Pose2 guess = held.guess();
            problem.holds.add(
                    node,
                    new Pose2(guess.x() - originX, guess.y() - originY, guess.theta()),
                    held.isTold() ? Stretches.GUESS_METRES : Stretches.NO_GUESS_METRES,
                    held.isTold() ? Stretches.GUESS_RADIANS : Double.POSITIVE_INFINITY);
        }
        poseOfNode.add(pose);
        nodeOfPose[pose] = node;
        return node;
    }

    /** The node of a pose, which is added as a held one if it has none. */
    private int node(PoseGraph graph, int pose) {
        int node = nodeOfPose[pose];
        return node < poseOfNode.size() && poseOfNode.get(node) == pose ? node : add(graph, pose, false);
    }

    private void addEdge(PoseGraph graph, int m) {
        MeasurementTable measurements = graph.measurements();
        int from = node(graph, measurements.from(m));
        int to = node(graph, measurements.to(m));
        problem.addEdge(from, to, m, problem.options().robust() ? measurements.robustLoss(m) : Loss.TRUSTED);
        measurementOfEdge.add(m);
    }

    private void evaluate() {
        evaluation.afresh(problem);
        costBefore = evaluation.plainCost();
        objectiveBefore = evaluation.objective();
        radialBefore = Buffers.atLeast(radialBefore, problem.nodeCount());
        for (int node = problem.freeCount(); node < problem.nodeCount(); node++) {
            radialBefore[node] = evaluation.radial(node);
        }
    }

    /** The cold start: puts the free poses where odometry leads from the held ones, with fresh multipliers. */
    void deadReckon(PoseGraph graph) {
        for (int node = 0; node < problem.freeCount(); node++) {
            int pose = poseOfNode.get(node);
            int previous = graph.topology().previous(pose);
            int odometry = graph.paths().stepInto(pose);
            if (odometry != NONE) {
                problem.setPose(
                        node,
                        problem.pose(node(graph, previous))
                                .compose(graph.paths().motionTo(odometry, pose)));
            }
        }
        evaluation.afresh(problem);
        evaluation.estimateMultipliers(problem);
    }

    /** Writes the problem's poses back, with the multipliers, weights and sums of the evaluation at them. */
    void commit(PoseGraph graph) {
        VariableTable variables = graph.variables();
        double[] solved = problem.poses();
        boolean complete = coversAllOf(graph);
        for (int node = 0; node < problem.nodeCount(); node++) {
            int pose = poseOfNode.get(node);
            boolean free = node < problem.freeCount();
            if (free) {
                int at = POSE * node;
                variables.set(pose, solved[at] + originX, solved[at + 1] + originY, solved[at + 2], solved[at + 3]);
            }
            // A held pose has terms outside the problem too. Only the share of those inside has changed.
            double outside = free || complete ? 0 : variables.multiplier(pose) + radialBefore[node];
            variables.setMultiplier(pose, outside - evaluation.radial(node));
        }
        for (int edge = 0; (complete || graph.options().robust()) && edge < problem.edgeCount(); edge++) {
            int m = measurementOfEdge.get(edge);
            graph.measurements().setWeight(m, graph.loss(m).weight(evaluation.cost(edge)));
        }
        if (complete) {
            graph.totals().set(evaluation.plainCost(), evaluation.objective());
        } else {
            graph.totals().add(evaluation.plainCost() - costBefore, evaluation.objective() - objectiveBefore);
        }
    }
}
