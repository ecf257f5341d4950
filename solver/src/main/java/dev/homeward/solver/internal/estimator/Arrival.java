package dev.homeward.solver.internal.estimator;

import dev.homeward.solver.Event;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.Refusal;
import dev.homeward.solver.internal.RejectReason;
import dev.homeward.solver.internal.Source;
import dev.homeward.solver.internal.factor.EventCodec;

/** A pose or measurement on its way into a map. A pose has its own id at both ends. */
record Arrival(Event event, Source source, PoseId from, PoseId to, long digest) {
    static Arrival of(Event event, Source source) {
        long digest = EventCodec.timedDigest(event);
        if (event instanceof Event.Odometry odometry) {
            return new Arrival(
                    event,
                    source,
                    new PoseId(odometry.robot(), odometry.from()),
                    new PoseId(odometry.robot(), odometry.to()),
                    digest);
        }
        if (event instanceof Event.Homing homing) {
            return new Arrival(event, source, homing.from(), homing.to(), digest);
        }
        if (event instanceof Event.Closure closure) {
            return new Arrival(event, source, closure.from(), closure.to(), digest);
        }
        PoseId id = ((Event.Pose) event).id();
        return new Arrival(event, source, id, id, digest);
    }

    boolean isOdometry() {
        return event instanceof Event.Odometry;
    }

    Refusal refused(RejectReason reason, String message) {
        return new Refusal(source, reason, message, event);
    }
}
