package dev.homeward.monitoring.internal.fleet;

/** What can be wrong with a map, from worst to mildest. */
public enum Problem {
    /** It cannot go on, and its events are rejected. */
    SET_ASIDE,
    /** Its last solve diverged, so its published poses are not being corrected. */
    DIVERGING,
    /** A solve diverged lately, but a later one did not. */
    DIVERGED,
    /** For some time now, it has had more events than its budget lets it take. */
    BEHIND,
    /** Its side solve takes long, and until then only its window is corrected. */
    HEAVY,
    REJECTIONS,
    ITERATION_CAP,
    GAPS,
    /** Later measurements have lately outvoted a step of its odometry. */
    SLIPS,
    /** Some of a robot's poses rest on a guess, as too little ties them to the map's frame. */
    UNTIED,
    /** Its measurements disagree far more than their stated noise allows. */
    POOR_FIT,
    /** Many of its events wait for poses that have not come. Sightings, which may wait for their landmark's place, do not count. */
    WAITING
}
