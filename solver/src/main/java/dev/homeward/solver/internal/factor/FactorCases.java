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
            Summary.KIND,
            SurveyFactor.KIND);

    /** Throws an IllegalArgumentException for a tag that is none. */
    public static Kind kind(int tag) {
        for (Kind kind : KINDS) {
            if (kind.tag() == tag) {
                return kind;
            }
        }
        throw new IllegalArgumentException("unknown kind of measurement " + tag);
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
