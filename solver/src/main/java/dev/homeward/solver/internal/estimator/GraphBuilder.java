package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.Gap;
import dev.homeward.solver.internal.graph.History;
import dev.homeward.solver.internal.graph.Kind;
import dev.homeward.solver.internal.graph.PoseFlag;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.graph.PoseTable;
import dev.homeward.solver.internal.newton.Row;
import java.util.OptionalLong;

/** Puts the events that {@link Intake} lets through into the graph, with the best first guess for each pose. */
final class GraphBuilder {
    private final PoseGraph graph;
    private final PoseTable poses;
    private final History history;
    private final Corrector corrector;

    GraphBuilder(PoseGraph graph, History history, Corrector corrector) {
        this.graph = graph;
        this.poses = graph.poses();
        this.history = history;
        this.corrector = corrector;
    }

    /** A {@code pose} event; {@code existing} is NONE unless odometry overtook it and created the pose. */
    void addPose(Event.Pose event, long digest, int existing, OpenBatch batch) {
        int pose = existing;
        if (pose == NONE) {
            corrector.keepUp(Kind.ODOMETRY, batch.solves);
            pose = create(event.id().robot(), event.id().id(), event.at(), event.at(), batch);
            poses.mark(pose, PoseFlag.LOOSE);
        } else {
            placeLate(pose, event);
        }
        poses.declare(pose, digest);
        poses.label(pose, event.time());
        if (event.fixed()) {
            graph.survey(pose);
        }
    }

    /** Gives the result that the events would have had in order. A mere guess no longer matters once a pose is tied. */
    private void placeLate(int pose, Event.Pose event) {
        boolean isOrigin = poses.is(pose, PoseFlag.FIXED);
        boolean holdsAlone = isOrigin && graph.surveyedCount() == 0 && graph.liveCount() == poses.size();
        if (holdsAlone || !graph.topology().isAnchored(pose)) {
            graph.movePart(pose, event.at());
        } else if (isOrigin || event.fixed()) {
            poses.set(pose, event.at());
            corrector.reevaluate();
            corrector.wantWholeMap();
        }
    }

    /** Odometry with a new pose at one end, or at both if it is the map's first event. */
    void extend(Event.Odometry odometry, long digest, int knownFrom, int knownTo, OpenBatch batch) {
        corrector.keepUp(Kind.ODOMETRY, batch.solves);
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
        poses.label(created, odometry.time());
        double[] row = Row.of(odometry);
        if (Row.hasUnknownAxis(row, 0)) {
            poses.mark(created, PoseFlag.LOOSE);
        }
        corrector.noteMeasurement(graph.addMeasurement(Kind.ODOMETRY, from, to, row, digest), true);
    }

    /** A measurement between two poses that exist. */
    void join(Arrival arrival, int from, int to, OpenBatch batch) {
        Kind kind;
        double[] row;
        if (arrival.event() instanceof Event.Odometry odometry) {
            kind = Kind.ODOMETRY;
            row = Row.of(odometry);
            poses.label(to, odometry.time());
        } else if (arrival.event() instanceof Event.Closure closure) {
            kind = Kind.CLOSURE;
            row = Row.of(closure.motion(), closure.covariance());
        } else {
            kind = Kind.HOMING;
            row = Row.of((Event.Homing) arrival.event());
        }
        corrector.keepUp(kind == Kind.HOMING ? kind : Kind.CLOSURE, batch.solves);
        int unplaced = graph.partToPlace(from, to);
        if (unplaced != NONE && kind != Kind.HOMING) {
            Pose2 motion = Row.motion(row, 0);
            graph.movePart(
                    unplaced,
                    unplaced == to
                            ? poses.get(from).compose(motion)
                            : poses.get(to).compose(motion.between(Pose2.ORIGIN)));
            if (!Row.hasUnknownAxis(row, 0)) {
                poses.unmark(graph.topology().part(unplaced), PoseFlag.LOOSE);
            }
        } else if (unplaced != NONE && reachesBeyondWindow(graph.topology().part(unplaced))) {
            corrector.wantWholeMap();
        }
        corrector.noteMeasurement(graph.addMeasurement(kind, from, to, row, arrival.digest()), false);
    }

    private boolean reachesBeyondWindow(int firstOfPart) {
        return poses.size() - firstOfPart > graph.options().window();
    }

    /** Starts a new stretch at the robot's newest pose, or at the origin. */
    void bridgeGap(PoseId resumed, OpenBatch batch) {
        corrector.keepUp(Kind.ODOMETRY, batch.solves);
        int newest = graph.newestOf(resumed.robot());
        int pose = newest == NONE
                ? create(resumed.robot(), resumed.id(), Pose2.ORIGIN, Pose2.ORIGIN, batch)
                : createBeside(newest, resumed.robot(), resumed.id(), Pose2.ORIGIN, batch);
        poses.mark(pose, PoseFlag.LOOSE);
        batch.gaps.add(new Gap(
                resumed.robot(),
                newest == NONE ? OptionalLong.empty() : OptionalLong.of(poses.id(newest)),
                resumed.id()));
    }

    private int createBeside(int known, String robot, long id, Pose2 motion, OpenBatch batch) {
        return create(
                robot,
                id,
                poses.get(known).compose(motion),
                poses.deadReckoned(known).compose(motion),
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
