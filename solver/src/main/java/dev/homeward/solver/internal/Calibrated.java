package dev.homeward.solver.internal;

import dev.homeward.solver.RobotCalibration;
import dev.homeward.solver.SteadyError;
import java.util.Map;
import java.util.OptionalInt;

/** A {@link RobotCalibration} as a value. It is kept out of the API, so that it can gain components. */
public record Calibrated(
        String robot, Map<SteadyError, Double> values, Map<SteadyError, Double> sigmas, OptionalInt revision)
        implements RobotCalibration {
    public Calibrated {
        values = SteadyFields.inOrder(values);
        sigmas = SteadyFields.inOrder(sigmas);
    }
}
