package dev.homeward.solver.internal.graph;

import java.util.Collections;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** How many variables of each sort a map holds, without the retired ones. */
public final class Census {
    private int poses;
    private int lastingPoses;
    private int keptPoses;
    private int surveyedPoses;
    private int landmarks;
    private int surveyedLandmarks;

    /** By robot, for those that have any. */
    private final SortedMap<Integer, Integer> untiedPoses = new TreeMap<>();

    void count(VariableTable variables, int variable, int change) {
        if (variables.is(variable, Flag.RETIRED)) {
            return;
        }
        int ifSurveyed = variables.is(variable, Flag.SURVEYED) ? change : 0;
        if (variables.isPose(variable)) {
            poses += change;
            lastingPoses += variables.isLasting(variable) ? change : 0;
            keptPoses += variables.is(variable, Flag.KEPT) ? change : 0;
            surveyedPoses += ifSurveyed;
            if (variables.is(variable, Flag.UNTIED)) {
                untiedPoses.merge(variables.robot(variable), change, (a, b) -> a + b == 0 ? null : a + b);
            }
        } else if (variables.type(variable).isLandmark()) {
            landmarks += change;
            surveyedLandmarks += ifSurveyed;
        }
    }

    public int poses() {
        return poses;
    }

    /** Those that count against the history. */
    public int mortalPoses() {
        return poses - lastingPoses;
    }

    public int keptPoses() {
        return keptPoses;
    }

    public int surveyedPoses() {
        return surveyedPoses;
    }

    public int landmarks() {
        return landmarks;
    }

    public int surveyed() {
        return surveyedPoses + surveyedLandmarks;
    }

    public Set<Integer> robotsWithUntiedPoses() {
        return Collections.unmodifiableSet(untiedPoses.keySet());
    }
}
