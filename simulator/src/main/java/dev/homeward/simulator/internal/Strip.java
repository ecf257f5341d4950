package dev.homeward.simulator.internal;

import dev.homeward.solver.Pose2;

/**
 * The part of a floor that one robot cleans, and where that robot truly is at each of its poses.
 *
 * @param index counts the strips of a map, which lie side by side along x
 */
record Strip(String map, String robot, Lanes lanes, int index, Noise wobble) {
    /** The robot steers by the walls and its last lane, so it stays near its plan. It starts from a known dock. */
    Pose2 truth(long id) {
        Pose2 plan = lanes.planned(id);
        double offset = (double) index * lanes.posesPerLane() * Lanes.SPACING_METRES;
        Pose2 shifted = new Pose2(plan.x() + offset, plan.y(), plan.theta());
        return id == 0 ? shifted : wobble.fork(id).disturb(shifted, 0.008, 0.015);
    }
}
