package dev.homeward.solver.internal.calibration;

import dev.homeward.solver.SteadyError;
import dev.homeward.solver.internal.graph.Calibration;
import dev.homeward.solver.internal.graph.Flag;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.graph.VariableTable;
import dev.homeward.solver.internal.sparse.IntList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Keeps what the retired measurements said of the calibrations, as a prior on each term, before they are marginalised. */
public final class Legacy {
    /** It weighs at most so many times what the map holds. Summaries take the calibration for exact, so more would be overconfident. */
    private static final double MOST_HISTORIES = 4;

    private Legacy() {}

    public static void keep(PoseGraph graph) {
        VariableTable variables = graph.variables();
        Map<String, Calibration> changed = new TreeMap<>();
        Map<String, IntList> poses = new TreeMap<>();
        for (int pose = 0; graph.options().calibrate() && pose < variables.size(); pose++) {
            if (variables.isPose(pose)) {
                poses.computeIfAbsent(graph.labels().name(pose).robot(), robot -> new IntList())
                        .add(pose);
            }
        }
        poses.forEach((robot, own) -> {
            Calibration calibration = graph.calibrations().of(robot);
            changed.put(
                    robot,
                    calibration.estimating(
                            Arrays.stream(SteadyError.values())
                                    .flatMap(error -> kept(calibration, error, own.toArray(), variables).stream())
                                    .toList(),
                            Map.of()));
        });
        graph.calibrations().put(changed);
    }

    private static List<Calibration.Term> kept(
            Calibration calibration, SteadyError error, int[] poses, VariableTable variables) {
        List<Calibration.Term> terms = calibration.terms(error);
        int since = terms.stream().mapToInt(Calibration.Term::since).max().orElse(0);
        // A stored view goes on being seen as its sensor was mounted then.
        boolean outlastsSteps = error.field().equals(SteadyError.SENSOR_X.field());
        if (terms.isEmpty()
                || Arrays.stream(poses)
                        .anyMatch(pose -> pose < since
                                && !variables.is(pose, Flag.RETIRED)
                                && (outlastsSteps || !variables.isLasting(pose)))) {
            return terms;
        }
        Calibration.Term term = terms.size() == 1 && since == 0
                ? terms.get(0)
                : Calibration.Term.of(error, 0, calibration.value(error, Calibration.NOW) - error.nominal());
        if (since > 0) {
            return Arrays.stream(poses).anyMatch(pose -> pose < since && variables.is(pose, Flag.RETIRED))
                    ? terms
                    : List.of(term);
        }
        double sigma = calibration.sigmas().getOrDefault(error, Double.POSITIVE_INFINITY);
        double held = 1 / (sigma * sigma) - term.retiredWeight();
        double share = (double) Arrays.stream(poses)
                        .filter(pose -> variables.is(pose, Flag.RETIRED))
                        .count()
                / poses.length;
        if (!(held * share > 0 && Double.isFinite(held))) {
            return terms;
        }
        // The estimate is the weighted mean of what has retired and what is held, which tells the latter.
        double weight = term.retiredWeight() + share * held;
        double mean = (term.retiredWeight() * term.retired()
                        + share * (held * term.value() + term.retiredWeight() * (term.value() - term.retired())))
                / weight;
        return List.of(new Calibration.Term(
                error, 0, term.value(), mean, Math.min(weight, Math.max(term.retiredWeight(), MOST_HISTORIES * held))));
    }
}
