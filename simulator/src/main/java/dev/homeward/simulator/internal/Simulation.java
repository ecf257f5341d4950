package dev.homeward.simulator.internal;

import org.jspecify.annotations.Nullable;

/** Robots that drive one pose at a time. Memory does not grow with the distance driven. */
public interface Simulation {
    /** The next pose of some robot, in order of time; null when all have finished. */
    @Nullable
    Step next();
}
