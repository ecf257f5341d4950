package dev.homeward.solver.internal.factor;

import dev.homeward.solver.Event;
import dev.homeward.solver.internal.EventCases;
import java.util.List;

/** The cases of an event for those who treat all measurements alike. It is the one list of the kinds. */
public abstract class FactorCases<R> implements EventCases<R, RuntimeException> {
    private static final List<Kind> KINDS = List.of(
            OdometryFactor.KIND,
            ClosureFactor.KIND,
            HomingFactor.KIND,
            PriorFactor.KIND,
            SightingFactor.KIND,
            OffsetSightingFactor.KIND,
            Summary.KIND);

    /** Throws an IllegalArgumentException for a tag that is none. */
    public static Kind kind(int tag) {
        for (Kind kind : KINDS) {
            if (kind.tag() == tag) {
                return kind;
            }
        }
        throw new IllegalArgumentException("unknown kind of measurement " + tag);
    }

    /** Throws an IllegalArgumentException for an event that is no measurement. */
    public static Factor factorOf(Event event) {
        return event.accept(new FactorCases<Factor>() {
            @Override
            protected Factor measurement(Factor factor) {
                return factor;
            }

            @Override
            public Factor pose(Event.Pose other) {
                throw new IllegalArgumentException(other + " is no measurement");
            }

            @Override
            public Factor landmark(Event.Landmark other) {
                throw new IllegalArgumentException(other + " is no measurement");
            }

            @Override
            public Factor keep(Event.Keep other) {
                throw new IllegalArgumentException(other + " is no measurement");
            }

            @Override
            public Factor release(Event.Release other) {
                throw new IllegalArgumentException(other + " is no measurement");
            }

            @Override
            public Factor releaseLandmark(Event.ReleaseLandmark other) {
                throw new IllegalArgumentException(other + " is no measurement");
            }

            @Override
            public Factor flush(Event.Flush other) {
                throw new IllegalArgumentException(other + " is no measurement");
            }

            @Override
            public Factor end(Event.End other) {
                throw new IllegalArgumentException(other + " is no measurement");
            }
        });
    }

    protected abstract R measurement(Factor factor);

    @Override
    public final R odometry(Event.Odometry event) {
        return measurement(new OdometryFactor(event));
    }

    @Override
    public final R closure(Event.Closure event) {
        return measurement(new ClosureFactor(event));
    }

    @Override
    public final R homing(Event.Homing event) {
        return measurement(new HomingFactor(event));
    }

    @Override
    public final R prior(Event.Prior event) {
        return measurement(new PriorFactor(event));
    }

    @Override
    public final R sighting(Event.Sighting event) {
        return measurement(new SightingFactor(event));
    }

    @Override
    public final R offsetSighting(Event.OffsetSighting event) {
        return measurement(new OffsetSightingFactor(event));
    }
}
