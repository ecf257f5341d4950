package dev.homeward.ingest.internal.graph;

import static dev.homeward.ingest.internal.graph.GraphLineParser.ROBOT;

import dev.homeward.ingest.internal.events.Input;
import dev.homeward.ingest.internal.graph.PoseOrder.Entry;
import dev.homeward.ingest.internal.graph.PoseOrder.Kind;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.Limits;
import dev.homeward.solver.internal.MapEvent;
import dev.homeward.solver.internal.RejectReason;
import dev.homeward.solver.internal.Source;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns a graph's sorted lines into the events that a robot would have sent while it drove. */
final class GraphEvents {
    private static final long NONE = -1;

    private final PoseOrder entries;
    private final Consumer<String> warnings;
    private final Queue<Input> ready = new ArrayDeque<>();

    /** How often each closure between the current pair of poses has come. */
    private final Map<Event.Closure, Integer> repeats = new HashMap<>();

    private long pairedWith = NONE;
    private long newestPose = NONE;
    private boolean anyFixed;

    // What the lines so far say about a pose that is yet to be created.
    private @Nullable Entry fix;
    private @Nullable Entry vertex;

    GraphEvents(PoseOrder entries, Consumer<String> warnings) {
        this.entries = entries;
        this.warnings = warnings;
    }

    @Nullable
    Input next() throws IOException {
        while (ready.isEmpty() && entries.peek() != null) {
            take(entries.remove());
        }
        return ready.poll();
    }

    private void take(Entry entry) {
        if (entry.kind() == Kind.FIX) {
            fix = entry;
        } else if (entry.kind() == Kind.VERTEX) {
            takeVertex(entry);
        } else if (entry.pose() != newestPose) {
            createPose(entry);
        } else if (entry.kind() == Kind.EDGE) {
            addClosure(entry);
        }
        Entry following = entries.peek();
        if (entry.pose() != newestPose && (following == null || following.pose() != entry.pose())) {
            createUnconnectedPose(entry);
        }
    }

    private void takeVertex(Entry entry) {
        if (vertex == null) {
            vertex = entry;
        } else if (!guess(vertex).equals(guess(entry))) {
            refuse(
                    entry,
                    RejectReason.ID_REUSED,
                    "pose " + entry.pose() + " already has another vertex, on line "
                            + vertex.line().position());
        }
    }

    private void createUnconnectedPose(Entry last) {
        if (vertex != null) {
            createPose(last);
        } else {
            refuse(last, RejectReason.UNKNOWN_POSE, "FIX names pose " + last.pose() + ", which is not in the graph");
            fix = null;
        }
    }

    /** {@code first} is the pose's edge to the nearest earlier pose, if it has one. */
    private void createPose(Entry first) {
        boolean hasOdometry = first.kind() == Kind.EDGE && first.earlier() == newestPose;
        boolean fixed = isFixed();
        if (fixed || !hasOdometry) {
            Pose2 at = vertex != null ? guess(vertex) : Pose2.ORIGIN;
            emit(new Event.Pose(ROBOT, first.pose(), at, fixed), (vertex != null ? vertex : first).line());
        }
        newestPose = first.pose();
        pairedWith = NONE;
        fix = null;
        vertex = null;
        if (hasOdometry) {
            emit(edge(first).asOdometry(), first.line());
        } else if (first.kind() == Kind.EDGE) {
            addClosure(first);
        }
    }

    private boolean isFixed() {
        if (fix == null) {
            return false;
        }
        if (newestPose != NONE && vertex == null) {
            refuse(fix, RejectReason.INVALID, "FIX names pose " + fix.pose() + ", but no vertex line says where it is");
            return false;
        }
        if (newestPose != NONE && !anyFixed) {
            warnings.accept("the lowest pose is held still as well as pose " + fix.pose() + ", which FIX names");
        }
        anyFixed = true;
        return true;
    }

    private void addClosure(Entry entry) {
        // The estimator refuses what lies beyond its limit for both directions, so that need not be remembered.
        if (entry.earlier() != pairedWith || repeats.size() > 2 * Limits.MEASUREMENTS_FROM_POSE) {
            repeats.clear();
            pairedWith = entry.earlier();
        }
        Event.Closure edge = edge(entry).closure();
        int repeat = repeats.merge(edge, 1, Integer::sum) - 1;
        emit(
                new Event.Closure(edge.from(), edge.to(), edge.motion(), edge.covariance(), repeat, edge.time()),
                entry.line());
    }

    private static Pose2 guess(Entry vertex) {
        return ((GraphLine.Vertex) GraphLineParser.parse(vertex.line().bytes()))
                .pose()
                .at();
    }

    private static GraphLine.Edge edge(Entry edge) {
        return (GraphLine.Edge) GraphLineParser.parse(edge.line().bytes());
    }

    private void emit(Event event, Source line) {
        ready.add(new Input.Accepted(new MapEvent(ROBOT, event), line));
    }

    private void refuse(Entry entry, RejectReason reason, String message) {
        ready.add(new Input.Refused(entry.line(), reason, message));
    }
}
