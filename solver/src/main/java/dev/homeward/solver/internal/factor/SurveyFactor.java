package dev.homeward.solver.internal.factor;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.newton.Row;
import java.util.Objects;

/** A landmark's place, which is a motion from the map's origin. Only a survey with an uncertainty has a row. */
public record SurveyFactor(Event.Survey event) implements Factor {
    public static final Kind KIND = new Kind(
            9,
            Kind.Role.SURVEY,
            Loss.TRUSTED,
            Link.Kind.PRIOR,
            in -> EventCodec.untimed(
                    new Event.Survey(
                            in.text(),
                            in.number(),
                            in.number(),
                            in.optional(),
                            in.word() == 0 ? null : in.covariance(),
                            in.count()),
                    in));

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
        return new VariableId.OfLandmark(event.landmark());
    }

    @Override
    public Row row() {
        Row row = new Row()
                .motion(
                        new Pose2(event.x(), event.y(), event.theta().orElse(0)),
                        Objects.requireNonNull(event.covariance()));
        return event.theta().isPresent() ? row : row.withoutTurn();
    }

    @Override
    public void write(EventWords.Writer out) {
        out.text(event.landmark()).number(event.x()).number(event.y()).optional(event.theta());
        Covariance covariance = event.covariance();
        (covariance == null ? out.word(0) : out.word(1).covariance(covariance)).word(event.revision());
    }
}
