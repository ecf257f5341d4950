package dev.homeward.bench.internal.data;

import dev.homeward.solver.Event;
import dev.homeward.solver.internal.factor.ClosureFactor;
import dev.homeward.solver.internal.factor.Factor;
import dev.homeward.solver.internal.factor.HomingFactor;
import dev.homeward.solver.internal.factor.OdometryFactor;
import dev.homeward.solver.internal.factor.OffsetSightingFactor;
import dev.homeward.solver.internal.factor.PriorFactor;
import dev.homeward.solver.internal.factor.SightingFactor;

/** For benchmarks and studies that build a problem without an estimator. */
public final class Factors {
    private Factors() {}

    /** Throws an IllegalArgumentException for an event that is no measurement from a pose. */
    public static Factor of(Event event) {
        if (event instanceof Event.Odometry odometry) {
            return new OdometryFactor(odometry);
        } else if (event instanceof Event.Closure closure) {
            return new ClosureFactor(closure);
        } else if (event instanceof Event.Homing homing) {
            return new HomingFactor(homing);
        } else if (event instanceof Event.Prior prior) {
            return new PriorFactor(prior);
        } else if (event instanceof Event.Sighting sighting) {
            return new SightingFactor(sighting);
        } else if (event instanceof Event.OffsetSighting sighting) {
            return new OffsetSightingFactor(sighting);
        }
        throw new IllegalArgumentException(event + " is no measurement from a pose");
    }
}
