package dev.homeward.solver.internal.factor;

import dev.homeward.solver.Event;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.newton.Row;

/** A motion between any two poses. A false one is far off, so its loss lets go of it almost entirely. */
public record ClosureFactor(Event.Closure event) implements Factor {
    public static final Kind KIND = new Kind(
            3,
            Kind.Role.LINK,
            Loss.SCALED_COVARIANCE,
            Link.Kind.CLOSURE,
            in -> new Event.Closure(in.id(), in.id(), in.pose(), in.covariance(), in.count(), in.optional()));

    @Override
    public Kind kind() {
        return KIND;
    }

    @Override
    public VariableId from() {
        return new VariableId.OfPose(event.from());
    }

    @Override
    public VariableId to() {
        return new VariableId.OfPose(event.to());
    }

    @Override
    public Row row() {
        return new Row().motion(event.motion(), event.covariance());
    }

    @Override
    public void write(EventWords.Writer out) {
        out.id(event.from()).id(event.to());
        out.pose(event.motion()).covariance(event.covariance()).word(event.repeat());
    }
}
