package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.Gap;
import dev.homeward.solver.internal.factor.Factor;
import dev.homeward.solver.internal.factor.OdometryFactor;
import dev.homeward.solver.internal.graph.Flag;
import dev.homeward.solver.internal.graph.MeasurementTable;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.graph.Variable;
import dev.homeward.solver.internal.graph.VariableTable;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.newton.Row;
import dev.homeward.solver.internal.placement.RigidFit;
import dev.homeward.solver.internal.placement.Tether;
import java.util.List;

/** Puts poses and measurements into the graph, with the best first guess for each pose. */
final class GraphBuilder {
    private final PoseGraph graph;
    private final VariableTable variables;
    private final Corrector corrector;
    private final Ties ties;
    private final Diagnosis diagnosis;

    GraphBuilder(PoseGraph graph, Corrector corrector, Ties ties, Diagnosis diagnosis) {
        this.diagnosis = diagnosis;
        this.graph = graph;
        this.corrector = corrector;
        this.ties = ties;
        variables = graph.variables();
    }

    /** A {@code pose} event; {@code existing} is NONE unless odometry overtook it and created the pose. */
    void addPose(Event.Pose event, long digest, int existing, OpenBatch batch) {
        int pose = existing;
        if (pose == NONE) {
            corrector.keepUp(Corrector.Next.POSE, batch);
            boolean isFirst = graph.robotCount() == 0;
            pose = startStretch(event.id(), event.at(), event.at(), batch);
            if (isFirst) {
                hold(pose);
            }
        } else {
            placeLate(pose, event);
        }
        variables.declare(pose, digest);
        variables.label(pose, event.time());
        if (event.fixed()) {
            survey(pose, event.at(), existing != NONE);
        }
    }

    /** Gives the result that the events would have had in order. A mere guess no longer matters once a pose is tied. */
    private void placeLate(int pose, Event.Pose event) {
        if (variables.is(pose, Flag.ASSUMED)) {
            graph.unmark(pose, Flag.ASSUMED);
            graph.movePart(pose, event.at());
        } else if (!graph.topology().isAnchored(pose) && !event.fixed()) {
            graph.movePart(pose, event.at());
        }
    }

    /** Fixes a variable for good. If it {@code mayBeElsewhere}, a part that nothing else holds moves there with it. */
    void survey(int variable, Pose2 at, boolean mayBeElsewhere) {
        if (graph.releaseAssumedOrigin() || mayBeElsewhere) {
            corrector.noteAnchors();
        }
        if (mayBeElsewhere && !graph.topology().isAnchored(variable)) {
            graph.movePart(variable, at);
        } else if (mayBeElsewhere && !variables.is(variable, Flag.FIXED)) {
            variables.set(variable, at);
            corrector.noteMoved();
        }
        hold(variable);
        graph.mark(variable, Flag.SURVEYED);
        ties.noteSurveyed(variable);
    }

    private void hold(int variable) {
        graph.mark(variable, Flag.FIXED);
        variables.unmark(variable, Flag.UNTIED);
    }

    /** Makes a marker a point, as a survey without a heading does: nothing could hold its place and let it turn. */
    void dropHeading(int marker) {
        MeasurementTable measurements = graph.measurements();
        variables.setType(marker, Variable.POINT);
        graph.topology().forEachMeasurement(marker, m -> {
            Row row = new Row();
            System.arraycopy(measurements.rows(), Row.LENGTH * m, row.numbers(), 0, Row.LENGTH);
            measurements.setRow(m, (measurements.to(m) == marker ? row.withoutTurn() : new Row()).numbers());
        });
        corrector.noteMoved();
    }

    /** For a prior. */
    int worldOrigin() {
        if (graph.releaseAssumedOrigin()) {
            corrector.noteAnchors();
        }
        return graph.origin();
    }

    /** Odometry with a new pose at one end, or at both if it is its robot's first event. */
    void extend(OdometryFactor factor, long digest, int knownFrom, int knownTo, OpenBatch batch) {
        Event.Odometry odometry = factor.event();
        corrector.keepUp(Corrector.Next.POSE, batch);
        int from = knownFrom == NONE && knownTo == NONE
                ? startAtOrigin(new PoseId(odometry.robot(), odometry.from()), batch)
                : knownFrom;
        int to = knownTo;
        int created;
        if (to == NONE) {
            created = to = createBeside(from, new PoseId(odometry.robot(), odometry.to()), odometry.motion(), batch);
        } else {
            created = from = createBeside(
                    to,
                    new PoseId(odometry.robot(), odometry.from()),
                    odometry.motion().between(Pose2.ORIGIN),
                    batch);
        }
        variables.label(created, odometry.time());
        double[] row = numbers(factor, to);
        if (!Row.isFullMotion(row, 0)) {
            variables.mark(created, Flag.LOOSE);
        }
        corrector.noteExtension(graph.addMeasurement(factor.kind(), from, to, row, digest), created);
    }

    /** In a map that has no frame yet, that is where the frame is assumed to be. */
    private int startAtOrigin(PoseId id, OpenBatch batch) {
        if (graph.robotCount() > 0 || graph.census().surveyed() > 0) {
            return startStretch(id, Pose2.ORIGIN, Pose2.ORIGIN, batch);
        }
        int pose = create(id, Pose2.ORIGIN, Pose2.ORIGIN, batch);
        hold(pose);
        graph.mark(pose, Flag.ASSUMED);
        return pose;
    }

    /** A measurement between two variables that exist. */
    void join(Factor factor, int from, int to, long digest, OpenBatch batch) {
        double[] row = numbers(factor, to);
        boolean isMotion = factor.kind().robustLoss() != Loss.CAUCHY;
        corrector.keepUp(isMotion ? Corrector.Next.MOTION : Corrector.Next.OTHER_LINK, batch);
        int unplaced = graph.partToPlace(from, to);
        boolean wasAlone = unplaced != NONE && graph.topology().isAlone(unplaced);
        if (unplaced != NONE) {
            placeByFirstLink(unplaced, from, to, row, isMotion);
        }
        int measurement = graph.addMeasurement(factor.kind(), from, to, row, digest);
        corrector.noteMeasurement(measurement, unplaced, wasAlone);
        ties.noteLink(measurement);
    }

    private double[] numbers(Factor factor, int to) {
        Row row = factor.row();
        diagnosis.noteMeasurement(factor, row);
        return (variables.type(to) == Variable.POINT ? row.withoutTurn() : row).numbers();
    }

    /** Only a start: {@link Ties} and the reviews place the part again as more links come. */
    private void placeByFirstLink(int unplaced, int from, int to, double[] row, boolean isMotion) {
        int first = graph.topology().part(unplaced);
        if (isMotion) {
            Pose2 motion = Row.measuredMotion(row, 0);
            graph.movePart(
                    unplaced,
                    unplaced == to
                            ? variables.get(from).compose(motion)
                            : variables.get(to).compose(motion.between(Pose2.ORIGIN)));
            if (Row.isFullMotion(row, 0)) {
                variables.unmark(first, Flag.LOOSE);
            }
        } else if (!graph.topology().isAlone(unplaced) || variables.isPose(unplaced)) {
            Tether link = new Tether(
                    row, 0, variables.get(unplaced == to ? from : to), variables.get(unplaced), unplaced == from);
            RigidFit.Result fit = new RigidFit(List.of(link), true, graph.options()).fit();
            if (Ties.isFarOff(fit)) {
                graph.movePart(unplaced, fit.best().motion().apply(link.moving()));
            }
            if (variables.size() - first > graph.options().window()) {
                corrector.wantWholeMap();
            }
        }
    }

    /** Starts a new stretch at the robot's newest pose. */
    void bridgeGap(PoseId resumed, OpenBatch batch) {
        corrector.keepUp(Corrector.Next.POSE, batch);
        int newest = graph.newestOf(resumed.robot());
        if (newest == NONE) {
            startAtOrigin(resumed, batch);
            return;
        }
        startStretch(resumed, variables.get(newest), variables.deadReckoned(newest), batch);
        batch.gaps.add(new Gap(resumed.robot(), variables.id(newest), resumed.id()));
    }

    private int startStretch(PoseId id, Pose2 guess, Pose2 deadReckoned, OpenBatch batch) {
        int pose = create(id, guess, deadReckoned, batch);
        variables.mark(pose, Flag.LOOSE);
        variables.mark(pose, Flag.UNTIED);
        ties.noteStretch(pose);
        return pose;
    }

    private int createBeside(int known, PoseId id, Pose2 motion, OpenBatch batch) {
        int pose = create(
                id,
                variables.get(known).compose(motion),
                variables.deadReckoned(known).compose(motion),
                batch);
        if (variables.is(known, Flag.UNTIED)) {
            variables.mark(pose, Flag.UNTIED);
        }
        return pose;
    }

    private int create(PoseId id, Pose2 at, Pose2 deadReckoned, OpenBatch batch) {
        int pose = graph.addPose(id, at, deadReckoned);
        corrector.notePose();
        batch.newPoses.add(pose);
        return pose;
    }
}
