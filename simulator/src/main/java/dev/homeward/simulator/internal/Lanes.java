package dev.homeward.simulator.internal;

import dev.homeward.solver.Pose2;
import java.util.stream.LongStream;

/** The plan of a meander: lanes along x, driven back and forth, each one further up in y. Pose ids count along it. */
record Lanes(int posesPerLane) {
    /** Between the poses of a lane, and between lanes. */
    static final double SPACING_METRES = 0.5;

    static final double SECONDS_PER_POSE = 0.5;

    long lane(long id) {
        return id / posesPerLane;
    }

    int column(long id) {
        int step = (int) (id % posesPerLane);
        return lane(id) % 2 == 0 ? step : posesPerLane - 1 - step;
    }

    long id(long lane, int column) {
        return lane * posesPerLane + (lane % 2 == 0 ? column : posesPerLane - 1 - column);
    }

    boolean startsLane(long id) {
        return id % posesPerLane == 0;
    }

    Pose2 planned(long id) {
        return new Pose2(column(id) * SPACING_METRES, lane(id) * SPACING_METRES, lane(id) % 2 == 0 ? 0 : Math.PI);
    }

    /** The three nearest poses of the lane before; two at the ends of a lane, and none on the first lane. */
    long[] views(long id) {
        return LongStream.rangeClosed(column(id) - 1L, column(id) + 1L)
                .filter(column -> lane(id) > 0 && column >= 0 && column < posesPerLane)
                .map(column -> id(lane(id) - 1, (int) column))
                .toArray();
    }
}
