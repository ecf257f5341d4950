package dev.homeward.solver;

import java.util.Map;
import java.util.OptionalInt;

/** The steady errors that a map allows for in one robot's newest measurements. Later releases may add methods. */
public interface RobotCalibration {
    String robot();

    /** Stated or estimated. One that is absent has its {@linkplain SteadyError#nominal() nominal} value. */
    Map<SteadyError, Double> values();

    /** The standard deviations of those that are estimated. */
    Map<SteadyError, Double> sigmas();

    /** Of the {@link Event.Calibration} in force, if there is one. */
    OptionalInt revision();
}
