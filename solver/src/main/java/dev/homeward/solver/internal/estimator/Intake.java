package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.Event;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.Limits;
import dev.homeward.solver.internal.Refusal;
import dev.homeward.solver.internal.RejectReason;
import dev.homeward.solver.internal.graph.Flag;
import dev.homeward.solver.internal.graph.MeasurementTable;
import dev.homeward.solver.internal.graph.PoseGraph;
import org.jspecify.annotations.Nullable;

/** Decides what becomes of each event: it is applied, waits for its poses, is a duplicate, or is rejected. */
final class Intake {
    /** So many odometry events of one robot wait behind a gap before the gap is given up on. */
    private static final int PATIENCE = 20;

    private static final String AFTER_REBOOT =
            "; a robot that starts its ids again must first send 'end', or use a new map name";

    private final PoseGraph graph;
    private final WaitingRoom waiting;
    private final GraphBuilder builder;

    Intake(PoseGraph graph, WaitingRoom waiting, GraphBuilder builder) {
        this.graph = graph;
        this.waiting = waiting;
        this.builder = builder;
    }

    boolean wouldCreatePose(Event event) {
        if (event instanceof Event.Pose pose) {
            return find(pose.id()) == NONE && !wasRetired(pose.id());
        }
        if (event instanceof Event.Odometry odometry) {
            boolean knowsFrom = graph.find(odometry.robot(), odometry.from()) != NONE;
            boolean knowsTo = graph.find(odometry.robot(), odometry.to()) != NONE;
            boolean endsPatience = !knowsFrom && waiting.odometryCount(odometry.robot()) + 1 >= PATIENCE;
            return knowsFrom != knowsTo || endsPatience || graph.variables().size() == 0;
        }
        return false;
    }

    void take(Arrival arrival, OpenBatch batch) {
        int known = batch.newPoses.size();
        if (waiting.contains(arrival)) {
            batch.duplicates++;
        } else if (!settle(arrival, batch)) {
            waiting.add(arrival);
            while (arrival.isOdometry() && waiting.odometryCount(arrival.from().robot()) >= PATIENCE) {
                bridgeGap(arrival.from().robot(), batch);
            }
            if (waiting.size() > Limits.WAITING_EVENTS) {
                giveUp(
                        waiting.oldest(),
                        RejectReason.WAITING_LIMIT,
                        "the limit of " + Limits.WAITING_EVENTS + " waiting events was reached",
                        batch);
            }
            return;
        }
        wake(known, batch);
    }

    /** No more events will come: bridges every gap, and rejects what still waits. */
    void drain(OpenBatch batch) {
        for (Arrival arrival : waiting.all()) {
            while (arrival.isOdometry() && waiting.contains(arrival)) {
                bridgeGap(arrival.from().robot(), batch);
            }
        }
        for (Arrival arrival : waiting.all()) {
            giveUp(arrival, RejectReason.UNKNOWN_POSE, "the input ended", batch);
        }
    }

    private void giveUp(Arrival arrival, RejectReason reason, String when, OpenBatch batch) {
        waiting.remove(arrival);
        PoseId missing = find(arrival.from()) == NONE ? arrival.from() : arrival.to();
        batch.refusals.add(arrival.refused(reason, missing + " had not come when " + when));
    }

    private void bridgeGap(String robot, OpenBatch batch) {
        PoseId resumed = new PoseId(robot, waiting.firstIdAfterGap(robot));
        for (Arrival arrival : waiting.naming(resumed)) {
            Refusal refusal = arrival.isOdometry() ? refusalOfNewPose(arrival, resumed) : null;
            if (refusal != null) {
                waiting.remove(arrival);
                batch.refusals.add(refusal);
                return;
            }
        }
        int known = batch.newPoses.size();
        builder.bridgeGap(resumed, batch);
        wake(known, batch);
    }

    /** Settles what waited for the batch's new poses from {@code first} on, and for those that this creates. */
    private void wake(int first, OpenBatch batch) {
        for (int i = first; i < batch.newPoses.size() && waiting.size() > 0; i++) {
            for (Arrival arrival : waiting.naming(graph.name(batch.newPoses.get(i)))) {
                if (settle(arrival, batch)) {
                    waiting.remove(arrival);
                }
            }
        }
    }

    /** Returns false if the event must wait. */
    private boolean settle(Arrival arrival, OpenBatch batch) {
        int from = find(arrival.from());
        int to = find(arrival.to());
        if (isDuplicate(arrival, from)) {
            batch.duplicates++;
            return true;
        }
        Refusal refusal = arrival.event() instanceof Event.Pose pose
                ? refusalOfPose(arrival, pose, from)
                : refusalOfMeasurement(arrival, from, to);
        if (refusal != null) {
            batch.refusals.add(refusal);
            return true;
        }
        if (arrival.event() instanceof Event.Pose pose) {
            builder.addPose(pose, arrival.digest(), from, batch);
        } else if (from != NONE && to != NONE) {
            builder.join(arrival, from, to, batch);
        } else if (arrival.event() instanceof Event.Odometry odometry
                && (from != NONE || to != NONE || graph.variables().size() == 0)) {
            builder.extend(odometry, arrival.digest(), from, to, batch);
        } else {
            return false;
        }
        batch.applied.add(arrival.event());
        return true;
    }

    private boolean isDuplicate(Arrival arrival, int from) {
        if (from == NONE) {
            return false;
        }
        if (arrival.event() instanceof Event.Pose) {
            return graph.variables().is(from, Flag.DECLARED)
                    && graph.variables().digest(from) == arrival.digest();
        }
        MeasurementTable measurements = graph.measurements();
        int m = graph.topology().firstFrom(from);
        while (m != NONE && measurements.digest(m) != arrival.digest()) {
            m = graph.topology().nextFrom(m);
        }
        return m != NONE;
    }

    private @Nullable Refusal refusalOfPose(Arrival arrival, Event.Pose event, int pose) {
        if (pose != NONE && graph.variables().is(pose, Flag.DECLARED)) {
            graph.variables().mark(pose, Flag.DISPUTED);
            return arrival.refused(
                    RejectReason.ID_REUSED, event.id() + " was already given with other numbers" + AFTER_REBOOT);
        }
        if (event.fixed() && graph.surveyedCount() >= Limits.SURVEYED_POSES) {
            return arrival.refused(
                    RejectReason.POSE_LIMIT, "the map is at its limit of " + Limits.SURVEYED_POSES + " fixed poses");
        }
        return pose == NONE ? refusalOfNewPose(arrival, event.id()) : null;
    }

    private @Nullable Refusal refusalOfNewPose(Arrival arrival, PoseId id) {
        if (wasRetired(id)) {
            return retired(arrival, id);
        }
        if (graph.robotCount() >= Limits.ROBOTS_IN_MAP && graph.newestOf(id.robot()) == NONE) {
            return arrival.refused(
                    RejectReason.POSE_LIMIT, "the map is at its limit of " + Limits.ROBOTS_IN_MAP + " robots");
        }
        return null;
    }

    private @Nullable Refusal refusalOfMeasurement(Arrival arrival, int from, int to) {
        if (from == NONE && wasRetired(arrival.from())) {
            return retired(arrival, arrival.from());
        }
        if (to == NONE && wasRetired(arrival.to())) {
            return retired(arrival, arrival.to());
        }
        if (from == NONE) {
            return null;
        }
        if (arrival.isOdometry() && to != NONE && graph.odometryBetween(from, to) != NONE) {
            graph.variables().mark(Math.max(from, to), Flag.DISPUTED);
            return arrival.refused(
                    RejectReason.ID_REUSED,
                    "odometry from " + arrival.from() + " to pose "
                            + arrival.to().id() + " was already given with other numbers" + AFTER_REBOOT);
        }
        if (!arrival.isOdometry() && graph.variables().is(from, Flag.DISPUTED)) {
            return arrival.refused(
                    RejectReason.ID_REUSED,
                    arrival.from() + " was given twice with different numbers, so it is unclear which is meant"
                            + AFTER_REBOOT);
        }
        if (countFrom(from) >= Limits.MEASUREMENTS_FROM_POSE && !extendsPath(arrival, from, to)) {
            return arrival.refused(
                    RejectReason.MEASUREMENT_LIMIT,
                    arrival.from() + " is at the limit of " + Limits.MEASUREMENTS_FROM_POSE
                            + " measurements from one pose");
        }
        return null;
    }

    /** The step on from a robot's newest pose is always taken, so that a flood of homing does not stall it. */
    private boolean extendsPath(Arrival arrival, int from, int to) {
        return arrival.isOdometry()
                && to == NONE
                && graph.newestOf(arrival.from().robot()) == from;
    }

    private int countFrom(int pose) {
        int count = 0;
        for (int m = graph.topology().firstFrom(pose);
                m != NONE;
                m = graph.topology().nextFrom(m)) {
            count++;
        }
        return count;
    }

    private Refusal retired(Arrival arrival, PoseId id) {
        String remedy = arrival.isOdometry() || arrival.event() instanceof Event.Pose
                ? AFTER_REBOOT
                : "; raise --history to keep more";
        return arrival.refused(
                RejectReason.RETIRED,
                id + " is retired: it lies beyond the history of "
                        + graph.options().history() + " poses" + remedy);
    }

    private int find(PoseId id) {
        return graph.find(id.robot(), id.id());
    }

    private boolean wasRetired(PoseId id) {
        return graph.wasRetired(id.robot(), id.id());
    }
}
