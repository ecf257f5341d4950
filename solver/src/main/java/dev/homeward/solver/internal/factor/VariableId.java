package dev.homeward.solver.internal.factor;

import dev.homeward.solver.PoseId;

/** Names what a measurement can be about. */
public sealed interface VariableId {
    record OfPose(PoseId id) implements VariableId {}

    record OfLandmark(String name) implements VariableId {}

    /** The map's frame itself. */
    record Origin() implements VariableId {}
}
