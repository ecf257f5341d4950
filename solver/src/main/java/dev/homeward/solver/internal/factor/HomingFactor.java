package dev.homeward.solver.internal.factor;

import dev.homeward.solver.Event;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.newton.Row;

/** Home vector, compass and distance between two views. */
public record HomingFactor(Event.Homing event) implements Factor {
    public static final Kind KIND = new Kind(
            4,
            Kind.Role.LINK,
            Loss.CAUCHY,
            Link.Kind.HOMING,
            in -> new Event.Homing(in.id(), in.id(), in.reading(), in.reading(), in.reading(), in.optional()));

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
        return new Row().bearing(event.bearing()).turn(event.compass()).distance(event.distance());
    }

    @Override
    public void write(EventWords.Writer out) {
        out.id(event.from()).id(event.to());
        out.reading(event.bearing()).reading(event.compass()).reading(event.distance());
    }
}
