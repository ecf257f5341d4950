package dev.homeward.solver.internal;

import dev.homeward.solver.PoseId;
import java.util.Locale;

/**
 * A step of odometry that later measurements have outvoted: a wheel slipped, or the robot was carried.
 *
 * @param metres how far the step's end lies from where the odometry put it
 * @param radians the same for its heading
 */
public record Slip(PoseId from, long to, double metres, double radians) {
    public String describe() {
        return String.format(
                Locale.ROOT,
                "the odometry of '%s' from pose %d to pose %d is off by %.2f m and %.2f rad, so the robot slipped or was carried about there; that step is discounted",
                from.robot(),
                from.id(),
                to,
                metres,
                radians);
    }
}
