package dev.homeward.bench.internal.data;

import dev.homeward.simulator.internal.Simulation;
import dev.homeward.simulator.internal.Step;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.MapEvent;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Events in memory, and the poses that a result is held against: the optimum, or the truth. */
public record Dataset(List<MapEvent> events, Map<PoseId, Pose2> reference) {
    /** Runs a simulation to its end. */
    public static Dataset of(Simulation simulation) {
        Dataset dataset = new Dataset(new ArrayList<>(), new HashMap<>());
        for (Step step = simulation.next(); step != null; step = simulation.next()) {
            dataset.events.addAll(step.events());
            dataset.reference.put(step.pose(), step.truth());
        }
        return dataset;
    }

    /** The root mean square distance from the reference, without alignment, over the poses that it has. */
    public double error(Collection<PoseEstimate> poses) {
        double sum = 0;
        int count = 0;
        for (PoseEstimate pose : poses) {
            Pose2 expected = reference.get(new PoseId(pose.robot(), pose.id()));
            if (expected != null) {
                sum += Math.pow(pose.x() - expected.x(), 2) + Math.pow(pose.y() - expected.y(), 2);
                count++;
            }
        }
        return Math.sqrt(sum / count);
    }
}
