package dev.homeward.solver.internal.factor;

import dev.homeward.solver.Event;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.newton.Row;

/** A landmark's bearing, distance or both. */
public record SightingFactor(Event.Sighting event) implements Factor {
    public static final Kind KIND = new Kind(
            6,
            Kind.Role.SIGHTING,
            Loss.CAUCHY,
            Link.Kind.SIGHTING,
            in -> new Event.Sighting(in.id(), in.text(), in.reading(), in.reading(), in.count(), in.optional()));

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
        return new VariableId.OfLandmark(event.landmark());
    }

    @Override
    public Row row() {
        return new Row().bearing(event.bearing()).distance(event.distance());
    }

    @Override
    public void write(EventWords.Writer out) {
        out.id(event.from()).text(event.landmark());
        out.reading(event.bearing()).reading(event.distance()).word(event.repeat());
    }
}
