package dev.homeward.solver.internal.factor;

import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.Reading;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.newton.Row;

/** A step of one robot. It makes the poses, and is trusted. */
public record OdometryFactor(Event.Odometry event) implements Factor {
    public static final Kind KIND = new Kind(
            2,
            Kind.Role.STEP,
            Loss.TRUSTED,
            Link.Kind.ODOMETRY,
            in -> new Event.Odometry(
                    in.text(), in.word(), in.word(), in.pose(), in.covariance(), in.optional(), in.optional()));

    @Override
    public Kind kind() {
        return KIND;
    }

    @Override
    public VariableId from() {
        return new VariableId.OfPose(new PoseId(event.robot(), event.from()));
    }

    @Override
    public VariableId to() {
        return new VariableId.OfPose(new PoseId(event.robot(), event.to()));
    }

    @Override
    public Row row() {
        Pose2 step = event.motion();
        Row row = new Row().motion(step, event.covariance());
        double length = Math.sqrt(step.x() * step.x() + step.y() * step.y());
        return event.distanceSigma().isEmpty()
                ? row
                : row.distance(new Reading(length, event.distanceSigma().getAsDouble()));
    }

    @Override
    public void write(EventWords.Writer out) {
        out.text(event.robot()).word(event.from()).word(event.to());
        out.pose(event.motion()).covariance(event.covariance()).optional(event.distanceSigma());
    }
}
