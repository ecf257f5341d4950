package dev.homeward.solver;

import java.util.OptionalDouble;

/** Where a pose is believed to be, in the map's frame. {@code theta} runs from −π to π. */
public record PoseEstimate(String robot, long id, OptionalDouble time, double x, double y, double theta) {}
