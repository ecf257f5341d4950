package dev.homeward.solver.internal.factor;

import dev.homeward.solver.Event;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.newton.Row;

/** A landmark's position in the frame of a pose, and perhaps its heading. */
public record OffsetSightingFactor(Event.OffsetSighting event) implements Factor {
    public static final Kind KIND = new Kind(
            7,
            Kind.Role.SIGHTING,
            Loss.CAUCHY,
            Link.Kind.SIGHTING,
            in -> new Event.OffsetSighting(in.id(), in.text(), in.pose(), in.covariance(), in.count(), in.optional()));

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
        return new Row().motion(event.offset(), event.covariance());
    }

    @Override
    public void write(EventWords.Writer out) {
        out.id(event.from()).text(event.landmark());
        out.pose(event.offset()).covariance(event.covariance()).word(event.repeat());
    }
}
