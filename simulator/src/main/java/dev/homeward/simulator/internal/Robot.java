package dev.homeward.simulator.internal;

/** A robot that drives without end. */
interface Robot {
    /** Drives to its next pose, which it reaches at this time. */
    Step advance(double time);
}
