package dev.homeward.solver.internal;

import java.util.OptionalLong;

/**
 * Odometry that never came: a new stretch was started at pose {@code resumedAt}.
 *
 * @param after the robot's newest pose before the gap, where the stretch was placed; empty if it had none
 */
public record Gap(String robot, OptionalLong after, long resumedAt) {
    public String describe() {
        return after.isPresent()
                ? "no odometry of '" + robot + "' leads from pose " + after.getAsLong() + " to pose " + resumedAt
                        + "; a new stretch starts there"
                : "'" + robot + "' has no start pose; its pose " + resumedAt + " was put at the origin";
    }
}
