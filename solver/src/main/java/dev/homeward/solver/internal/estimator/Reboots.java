package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.saved.Saved;
import dev.homeward.solver.internal.saved.SavedOutput;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.TreeMap;

/**
 * Follows robots that have started their ids again. Such a second run is rejected throughout: also its measurements,
 * which would be taken for the first run's, and its odometry once its ids have passed the old ones.
 *
 * <p>A run counts as a second one only if it starts at the robot's lowest id, so a garbled resend harms nothing.
 */
final class Reboots {
    static final String REMEDY =
            "; a robot that starts its ids again can carry on under a new robot name, or from a 'pose' event with an id that it has not used, or after an 'end', which discards the whole map";

    /** The second run's newest id, and how many of its events have clashed with the first's. */
    private record Run(long tip, int clashes) {}

    private final PoseGraph graph;
    private final Map<String, Run> runs = new TreeMap<>();

    Reboots(PoseGraph graph) {
        this.graph = graph;
    }

    /** Notes a pose or odometry event whose ids were taken. */
    void noteClash(Arrival arrival) {
        follow(arrival, 1);
    }

    /** Notes a duplicate step. It may be a resend, or the second run's: a robot that stands still measures the same twice. */
    void noteRepeat(Arrival step) {
        follow(step, 0);
    }

    private void follow(Arrival arrival, int clashes) {
        String robot = arrival.from().robot();
        Run run = runs.get(robot);
        long lowest = Math.min(arrival.from().id(), arrival.to().id());
        long tip = Math.max(arrival.from().id(), arrival.to().id());
        if (run != null && (lowest == run.tip() || (run.clashes() > 1 && clashes > 0))) {
            runs.put(robot, new Run(tip, Math.min(2, run.clashes() + clashes)));
        } else if ((run == null || run.clashes() <= clashes)
                && lowest <= graph.roster().get(graph.roster().index(robot)).lowestId()) {
            runs.put(robot, new Run(tip, clashes));
        }
    }

    /** Notes that a robot has a new pose, so that no second run of it is under way. */
    void noteProgress(String robot) {
        runs.remove(robot);
    }

    /** Forgets the robots that the map has forgotten. */
    void prune() {
        runs.keySet().removeIf(robot -> graph.roster().index(robot) == NONE);
    }

    /** Whether an event that is sent from this pose belongs to a second run. */
    boolean isOfSecondRun(PoseId sender) {
        Run run = runs.isEmpty() ? null : runs.get(sender.robot());
        if (run == null || run.clashes() == 0) {
            return false;
        }
        int pose = graph.newestOf(sender.robot());
        long newest = pose == NONE ? -1 : graph.variables().id(pose);
        // After one clash, the first run's newest pose has the benefit of the doubt.
        return run.clashes() > 1
                ? sender.id() <= run.tip() || sender.id() > newest
                : sender.id() == run.tip() && sender.id() != newest;
    }

    void write(SavedOutput out) {
        out.writeInt(runs.size());
        runs.forEach((robot, run) -> {
            out.writeText(robot);
            out.writeLong(run.tip());
            out.writeInt(run.clashes());
        });
    }

    void read(ByteBuffer in) {
        for (int left = Saved.count(in, 1); left > 0; left--) {
            runs.put(Saved.readText(in), new Run(in.getLong(), in.getInt()));
        }
    }
}
