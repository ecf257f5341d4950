package dev.homeward.solver;

/** A number in which a robot's readings differ from its true motion, the same all the time. Later releases may add some. */
public enum SteadyError {
    /** Odometry's distances are this many times the true ones. */
    DISTANCE_SCALE("distance_scale", 1),
    /** Odometry's turns are this many times the true ones. */
    TURN_SCALE("turn_scale", 1),
    /** Odometry turns this many radians too far for each metre driven. */
    TURN_DRIFT("turn_drift", 0),
    /** Priors are of the point so many metres ahead of the pose. */
    ANTENNA_X("antenna", 0),
    /** And so many to its left. */
    ANTENNA_Y("antenna", 0),
    /** Priors are this many seconds older than their pose. It needs poses with a time. */
    DELAY("delay", 0),
    /** The headings of priors are this many radians too large. */
    HEADING_OFFSET("heading_offset", 0),
    /** The distances and offsets of sightings are this many times the true ones. */
    RANGE_SCALE("range_scale", 1),
    /** And then this many metres longer. */
    RANGE_OFFSET("range_offset", 0),
    /** Sightings, homing and closures are from the place so many metres ahead of the pose. */
    SENSOR_X("sensor", 0),
    /** And so many to its left. */
    SENSOR_Y("sensor", 0),
    /** And turned by so many radians, counter-clockwise. */
    SENSOR_THETA("sensor", 0);

    private final String field;
    private final double nominal;

    SteadyError(String field, double nominal) {
        this.field = field;
        this.nominal = nominal;
    }

    /** The field of a {@code calibration} event that holds it. Those that share a field are an array, in their order here. */
    public String field() {
        return field;
    }

    /** Its value for a robot without the error. */
    public double nominal() {
        return nominal;
    }
}
