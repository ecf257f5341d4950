package dev.homeward.solver.internal;

import dev.homeward.solver.RobotCalibration;
import java.util.List;

/**
 * A map's calibrations after a batch, in the order of their robots' names.
 *
 * @param present all of them
 * @param due those that the batch's update holds: what has changed, or after a flush all
 */
public record CalibrationNews(List<RobotCalibration> present, List<RobotCalibration> due) {
    public static final CalibrationNews NONE = new CalibrationNews(List.of(), List.of());
}
