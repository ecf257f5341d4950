package dev.homeward.bench.internal.studies;

import dev.homeward.bench.internal.data.Factors;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.factor.Factor;
import dev.homeward.solver.internal.factor.VariableId;
import dev.homeward.solver.internal.newton.Algebra;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.newton.Problem;
import dev.homeward.solver.internal.newton.Row;
import dev.homeward.solver.internal.newton.Tolerance;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Where the solver ends if it starts from a scene's truth, and is not given its wrong odometry. */
record Optimum(Map<PoseId, Pose2> poses, double cost) {
    static Optimum of(Scene scene, EstimatorOptions options, boolean withWrongLinks) {
        List<Factor> factors = scene.events.stream()
                .filter(event -> !(event instanceof Event.Pose))
                .filter(event -> !scene.wrong.contains(event) || (withWrongLinks && !(event instanceof Event.Odometry)))
                .map(Factors::of)
                .toList();
        VariableId start = new VariableId.OfPose(new PoseId("a", 0));
        List<VariableId> held = List.of(start, new VariableId.Origin());
        Map<VariableId, Integer> nodes = new LinkedHashMap<>();
        double[] rows = new double[Row.LENGTH * factors.size()];
        Algebra algebra = new Algebra(new Problem());
        Problem problem = algebra.problem;
        problem.reset(options, rows);
        factors.stream()
                .flatMap(factor -> Stream.of(factor.from(), factor.to()))
                .filter(id -> !held.contains(id))
                .forEach(id -> nodes.computeIfAbsent(id, unused -> problem.addFree(0, false)));
        held.forEach(id -> nodes.put(id, problem.addHeld(0)));
        nodes.forEach((id, node) -> {
            problem.setPose(node, scene.truth.getOrDefault(id, Pose2.ORIGIN));
            if (id instanceof VariableId.OfLandmark && scene.sensor == Scene.Sensor.POINTS) {
                problem.setPoint(node, true);
            }
        });
        for (Factor factor : factors) {
            System.arraycopy(factor.row().numbers(), 0, rows, Row.LENGTH * problem.edgeCount(), Row.LENGTH);
            problem.addEdge(
                    nodes.getOrDefault(factor.from(), -1),
                    nodes.getOrDefault(factor.to(), -1),
                    problem.edgeCount(),
                    options.robust() ? factor.kind().robustLoss() : Loss.TRUSTED);
        }
        algebra.evaluation.afresh(problem);
        algebra.evaluation.estimateMultipliers(problem);
        algebra.solve(Tolerance.FINAL);
        Map<PoseId, Pose2> poses = new HashMap<>();
        nodes.forEach((id, node) -> {
            if (id instanceof VariableId.OfPose pose) {
                poses.put(pose.id(), problem.pose(node));
            }
        });
        return new Optimum(poses, algebra.evaluation.plainCost());
    }
}
