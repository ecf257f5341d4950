package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.Gap;
import dev.homeward.solver.internal.factor.ClosureFactor;
import dev.homeward.solver.internal.factor.Factor;
import dev.homeward.solver.internal.factor.HomingFactor;
import dev.homeward.solver.internal.factor.Kind;
import dev.homeward.solver.internal.factor.OdometryFactor;
import dev.homeward.solver.internal.graph.Flag;
import dev.homeward.solver.internal.graph.History;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.graph.VariableTable;
import dev.homeward.solver.internal.newton.Row;
import java.util.OptionalLong;

/** Puts the events that {@link Intake} lets through into the graph, with the best first guess for each pose. */
final class GraphBuilder {
    private final PoseGraph graph;
    private final VariableTable variables;
    private final History history;
    private final Corrector corrector;

    GraphBuilder(PoseGraph graph, History history, Corrector corrector) {
        this.graph = graph;
        this.variables = graph.variables();
        this.history = history;
        this.corrector = corrector;
    }

    /** A {@code pose} event; {@code existing} is NONE unless odometry overtook it and created the pose. */
    void addPose(Event.Pose event, long digest, int existing, OpenBatch batch) {
        int pose = existing;
        if (pose == NONE) {
            corrector.keepUp(Corrector.Next.POSE, batch.solves);
            pose = create(event.id().robot(), event.id().id(), event.at(), event.at(), batch);
            variables.mark(pose, Flag.LOOSE);
        } else {
            placeLate(pose, event);
        }
        variables.declare(pose, digest);
        variables.label(pose, event.time());
        if (event.fixed()) {
            graph.survey(pose);
        }
    }

    /** Gives the result that the events would have had in order. A mere guess no longer matters once a pose is tied. */
    private void placeLate(int pose, Event.Pose event) {
        boolean isOrigin = variables.is(pose, Flag.FIXED);
        boolean holdsAlone = isOrigin && graph.surveyedCount() == 0 && graph.liveCount() == variables.size();
        if (holdsAlone || !graph.topology().isAnchored(pose)) {
            graph.movePart(pose, event.at());
        } else if (isOrigin || event.fixed()) {
            variables.set(pose, event.at());
            corrector.reevaluate();
            corrector.wantWholeMap();
        }
    }

    /** Odometry with a new pose at one end, or at both if it is the map's first event. */
    void extend(Event.Odometry odometry, long digest, int knownFrom, int knownTo, OpenBatch batch) {
        corrector.keepUp(Corrector.Next.POSE, batch.solves);
        int from = knownFrom;
        int to = knownTo;
        if (from == NONE && to == NONE) {
            from = create(odometry.robot(), odometry.from(), Pose2.ORIGIN, Pose2.ORIGIN, batch);
        }
        int created;
        if (to == NONE) {
            created = to = createBeside(from, odometry.robot(), odometry.to(), odometry.motion(), batch);
        } else {
            created = from = createBeside(
                    to, odometry.robot(), odometry.from(), odometry.motion().between(Pose2.ORIGIN), batch);
        }
        variables.label(created, odometry.time());
        double[] row = new OdometryFactor(odometry).row().numbers();
        if (!Row.isFullMotion(row, 0)) {
            variables.mark(created, Flag.LOOSE);
        }
        corrector.noteMeasurement(graph.addMeasurement(OdometryFactor.KIND, from, to, row, digest), true);
    }

    /** A measurement between two poses that exist. */
    void join(Arrival arrival, int from, int to, OpenBatch batch) {
        Factor factor = arrival.event() instanceof Event.Odometry o
                ? new OdometryFactor(o)
                : arrival.event() instanceof Event.Closure c
                        ? new ClosureFactor(c)
                        : new HomingFactor((Event.Homing) arrival.event());
        Kind kind = factor.kind();
        double[] row = factor.row().numbers();
        if (arrival.event() instanceof Event.Odometry odometry) {
            variables.label(to, odometry.time());
        }
        boolean isMotion = !(factor instanceof HomingFactor);
        corrector.keepUp(isMotion ? Corrector.Next.MOTION : Corrector.Next.OTHER_LINK, batch.solves);
        int unplaced = graph.partToPlace(from, to);
        if (unplaced != NONE && isMotion) {
            Pose2 motion = Row.measuredMotion(row, 0);
            graph.movePart(
                    unplaced,
                    unplaced == to
                            ? variables.get(from).compose(motion)
                            : variables.get(to).compose(motion.between(Pose2.ORIGIN)));
            if (Row.isFullMotion(row, 0)) {
                variables.unmark(graph.topology().part(unplaced), Flag.LOOSE);
            }
        } else if (unplaced != NONE && reachesBeyondWindow(graph.topology().part(unplaced))) {
            corrector.wantWholeMap();
        }
        corrector.noteMeasurement(graph.addMeasurement(kind, from, to, row, arrival.digest()), false);
    }

    private boolean reachesBeyondWindow(int firstOfPart) {
        return variables.size() - firstOfPart > graph.options().window();
    }

    /** Starts a new stretch at the robot's newest pose, or at the origin. */
    void bridgeGap(PoseId resumed, OpenBatch batch) {
        corrector.keepUp(Corrector.Next.POSE, batch.solves);
        int newest = graph.newestOf(resumed.robot());
        int pose = newest == NONE
                ? create(resumed.robot(), resumed.id(), Pose2.ORIGIN, Pose2.ORIGIN, batch)
                : createBeside(newest, resumed.robot(), resumed.id(), Pose2.ORIGIN, batch);
        variables.mark(pose, Flag.LOOSE);
        batch.gaps.add(new Gap(
                resumed.robot(),
                newest == NONE ? OptionalLong.empty() : OptionalLong.of(variables.id(newest)),
                resumed.id()));
    }

    private int createBeside(int known, String robot, long id, Pose2 motion, OpenBatch batch) {
        return create(
                robot,
                id,
                variables.get(known).compose(motion),
                variables.deadReckoned(known).compose(motion),
                batch);
    }

    private int create(String robot, long id, Pose2 at, Pose2 deadReckoned, OpenBatch batch) {
        int pose = graph.addPose(robot, id, at, deadReckoned);
        if (graph.topology().previous(pose) != NONE) {
            history.noteSuperseded(graph.topology().previous(pose));
        }
        corrector.notePose();
        batch.newPoses.add(pose);
        return pose;
    }
}
