package dev.homeward.solver.internal.graph;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.Slip;
import dev.homeward.solver.internal.factor.SurveyFactor;
import dev.homeward.solver.internal.newton.Row;

/** Turns the numbers of variables and measurements into the names that their events gave them. */
public final class Labels {
    private final PoseGraph graph;
    private final VariableTable variables;
    private final MeasurementTable measurements;

    Labels(PoseGraph graph) {
        this.graph = graph;
        variables = graph.variables();
        measurements = graph.measurements();
    }

    public PoseId name(int pose) {
        return new PoseId(graph.roster().get(variables.robot(pose)).name(), variables.id(pose));
    }

    public PoseEstimate estimate(int pose) {
        return estimate(pose, variables.get(pose));
    }

    public PoseEstimate estimate(int pose, Pose2 at) {
        return new PoseEstimate(
                graph.roster().get(variables.robot(pose)).name(),
                variables.id(pose),
                variables.time(pose),
                at.x(),
                at.y(),
                at.theta());
    }

    /** For any but a summary. */
    public String describe(int measurement) {
        return measurements.is(measurement, SurveyFactor.KIND)
                ? "the survey of '" + variables.landmark(measurements.to(measurement)) + "'"
                : link(measurement).describe();
    }

    /** For any but a summary or a survey. */
    public Link link(int measurement) {
        int from = measurements.from(measurement);
        int to = measurements.to(measurement);
        Link.Kind kind = measurements.kind(measurement).shownAs();
        double weight = measurements.weight(measurement);
        if (variables.type(from) == Variable.ORIGIN) {
            Pose2 place = graph.paths().motion(measurement);
            boolean hasPlace = Row.hasOffset(measurements.rows(), Row.LENGTH * measurement);
            return new Link(
                    kind, name(to), hasPlace ? new Link.ToPlace(place.x(), place.y()) : new Link.ToFrame(), weight);
        }
        return new Link(
                kind,
                name(from),
                variables.isPose(to) ? new Link.ToPose(name(to)) : new Link.ToLandmark(variables.landmark(to)),
                weight);
    }

    /** For a step of odometry. */
    public Slip slip(int step) {
        Pose2 error = graph.paths()
                .motion(step)
                .between(variables.get(measurements.from(step)).between(variables.get(measurements.to(step))));
        return new Slip(
                name(measurements.from(step)),
                variables.id(measurements.to(step)),
                Math.sqrt(error.x() * error.x() + error.y() * error.y()),
                Math.abs(error.theta()));
    }
}
