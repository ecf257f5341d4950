package dev.homeward.solver.internal.factor;

import dev.homeward.solver.Event;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.newton.Row;

/** A pose's place in the map's frame, which is a motion from the map's origin. */
public record PriorFactor(Event.Prior event) implements Factor {
    public static final Kind KIND = new Kind(
            5,
            Kind.Role.PRIOR,
            Loss.CAUCHY,
            Link.Kind.PRIOR,
            in -> new Event.Prior(in.id(), in.pose(), in.covariance(), in.count(), in.optional()));

    @Override
    public Kind kind() {
        return KIND;
    }

    @Override
    public VariableId from() {
        return new VariableId.Origin();
    }

    @Override
    public VariableId to() {
        return new VariableId.OfPose(event.id());
    }

    @Override
    public Row row() {
        return new Row().motion(event.at(), event.covariance());
    }

    @Override
    public void write(EventWords.Writer out) {
        out.id(event.id()).pose(event.at()).covariance(event.covariance()).word(event.repeat());
    }
}
