package dev.homeward.solver.internal.fault;

import dev.homeward.solver.internal.graph.Flag;
import dev.homeward.solver.internal.graph.MeasurementTable;
import dev.homeward.solver.internal.graph.VariableTable;
import dev.homeward.solver.internal.search.Trials;
import dev.homeward.solver.internal.sparse.IntList;
import java.util.HashMap;
import java.util.Map;

/** Notes in a map which measurements its trials have left shelved. */
public final class Shelf {
    private Shelf() {}

    /** Returns the steps of odometry that are new slips. A cut that has only moved to another step is the same slip. */
    public static IntList adopt(Trials trials) {
        MeasurementTable measurements = trials.measurements;
        VariableTable variables = trials.graph.variables();
        int[] changed = trials.edges(edge -> measurements.isShelved(edge) != trials.isShelved(edge));
        Map<Integer, Integer> trustedAgain = new HashMap<>();
        for (int edge : changed) {
            measurements.setShelved(edge, trials.isShelved(edge));
            if (trials.isShelved(edge) && !trials.isDoubtedClosure(edge)) {
                variables.mark(trials.graph.paths().newerPose(edge), Flag.LOOSE);
            } else if (measurements.isBackbone(edge)) {
                trustedAgain.merge(variables.robot(measurements.to(edge)), 1, Integer::sum);
            }
        }
        IntList cuts = new IntList();
        for (int edge : changed) {
            if (measurements.isBackbone(edge)
                    && trials.isShelved(edge)
                    && trustedAgain.merge(variables.robot(measurements.to(edge)), -1, Integer::sum) < 0) {
                cuts.add(edge);
            }
        }
        return cuts;
    }
}
