package dev.homeward.solver.internal;

import java.util.Locale;

/** The kinds of rejection: few and fixed, so that they can label a metric. */
public enum RejectReason {
    /** Not JSON, not an object, or not a line of a graph file. */
    MALFORMED,
    /** A field is missing or has an impossible value. */
    INVALID,
    /** Past the limit on an event's size or nesting. */
    TOO_LARGE,
    /** Pose ids that the map already holds with other numbers. */
    ID_REUSED,
    /** Refers to a pose that has left the history. */
    RETIRED,
    /** Its poses had still not come when the map or the file ended. */
    UNKNOWN_POSE,
    /** The oldest of too many waiting events. */
    WAITING_LIMIT,
    /** Too many measurements from one pose. */
    MEASUREMENT_LIMIT,
    /** Too many poses, surveyed or kept poses, landmarks or robots. */
    POSE_LIMIT,
    /** Too many maps. */
    MAP_LIMIT,
    /** The map's saved state is unusable, or its estimator failed. */
    MAP_UNAVAILABLE,
    /** A sighting whose landmark found no place while it could wait. */
    UNPLACED;

    /** As it appears in metrics, headers and files. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
