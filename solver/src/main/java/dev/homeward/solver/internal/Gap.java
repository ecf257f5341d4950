package dev.homeward.solver.internal;

/**
 * Odometry that never came: a new stretch was started at pose {@code resumedAt}.
 *
 * @param after the robot's newest pose before the gap, where the stretch was placed
 */
public record Gap(String robot, long after, long resumedAt) {
    public String describe() {
        return "no odometry of '" + robot + "' leads from pose " + after + " to pose " + resumedAt
                + "; a new stretch starts there";
    }
}
