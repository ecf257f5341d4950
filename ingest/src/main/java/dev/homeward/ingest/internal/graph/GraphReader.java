package dev.homeward.ingest.internal.graph;

import dev.homeward.ingest.internal.events.EventParser;
import dev.homeward.ingest.internal.events.Input;
import dev.homeward.ingest.internal.graph.PoseOrder.Entry;
import dev.homeward.ingest.internal.graph.PoseOrder.Kind;
import dev.homeward.solver.Event;
import dev.homeward.solver.internal.MapEvent;
import dev.homeward.solver.internal.RejectReason;
import dev.homeward.solver.internal.Source;
import java.io.Closeable;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Takes all the lines of a graph file, in any order, and then hands out its events in pose order. */
public final class GraphReader implements Closeable {
    private static final long SORT_MEMORY_BYTES = 24 << 20;
    private static final int MAX_SKIPPED_KINDS = 100;
    private static final byte[] NO_TEXT = {};

    private final Consumer<String> warnings;
    private final PoseOrder entries;
    private final Map<String, Long> skipped = new LinkedHashMap<>();
    private @Nullable GraphEvents events;
    private boolean anyRefused;

    public GraphReader(Consumer<String> warnings) {
        this(warnings, SORT_MEMORY_BYTES);
    }

    GraphReader(Consumer<String> warnings, long sortMemoryBytes) {
        this.warnings = warnings;
        entries = new PoseOrder(sortMemoryBytes);
    }

    /** Returns null if the line is sound. Throws if it shows that the graph is in 3D. */
    public Input.@Nullable Refused add(Source source) throws IOException {
        if (source.bytes().length > EventParser.MAX_BYTES) {
            return refuse(source, RejectReason.TOO_LARGE, "the line is longer than the limit of 64 KiB");
        }
        GraphLine line = GraphLineParser.parse(source.bytes());
        if (line instanceof GraphLine.Edge edge) {
            addEdge(edge.closure().from().id(), edge.closure().to().id(), source);
        } else if (line instanceof GraphLine.Vertex vertex) {
            entries.add(new Entry(vertex.pose().id().id(), Kind.VERTEX, 0, source));
        } else if (line instanceof GraphLine.Fix fix) {
            for (long id : fix.ids()) {
                entries.add(new Entry(id, Kind.FIX, 0, source));
            }
        } else if (line instanceof GraphLine.Other other) {
            boolean listed = skipped.size() < MAX_SKIPPED_KINDS || skipped.containsKey(other.tag());
            skipped.merge(listed ? other.tag() : "other", 1L, Long::sum);
        } else if (line instanceof GraphLine.ThreeDimensional spatial) {
            throw new IOException("it is a 3D graph (" + spatial.tag() + " on line " + source.position()
                    + "), and Homeward works in the plane");
        } else if (line instanceof GraphLine.Unreadable unreadable) {
            return refuse(source, RejectReason.MALFORMED, unreadable.problem());
        } else if (line instanceof GraphLine.Invalid invalid) {
            return refuse(source, RejectReason.INVALID, invalid.problem());
        }
        return null;
    }

    private Input.Refused refuse(Source source, RejectReason reason, String message) {
        anyRefused = true;
        return new Input.Refused(source, reason, message);
    }

    /** A line's poses as an event, at once: for counting them. Returns null if the line names none. */
    public static @Nullable Input glance(Source source) {
        GraphLine line = GraphLineParser.parse(source.bytes());
        Event event = null;
        if (line instanceof GraphLine.Edge edge) {
            event = edge.asOdometry();
        } else if (line instanceof GraphLine.Vertex vertex) {
            event = vertex.pose();
        } else if (line instanceof GraphLine.Unreadable unreadable) {
            return new Input.Refused(source, RejectReason.MALFORMED, unreadable.problem());
        }
        return event == null ? null : new Input.Accepted(new MapEvent(GraphLineParser.ROBOT, event), source);
    }

    private void addEdge(long from, long to, Source source) throws IOException {
        long earlier = Math.min(from, to);
        entries.add(new Entry(Math.max(from, to), Kind.EDGE, earlier, source));
        entries.add(new Entry(earlier, Kind.MENTION, 0, new Source(0, source.position(), NO_TEXT)));
    }

    /** The next event, or null at the end. No line may be added after the first call. */
    public @Nullable Input nextEvent() throws IOException {
        if (events == null) {
            skipped.forEach((tag, count) -> warnings.accept("skipped " + count + " " + tag
                    + (count == 1 ? " line" : " lines") + ": only 2D poses and the edges between them are read"));
            entries.sort();
            if (entries.peek() == null && !anyRefused) {
                throw new IOException("it has no 2D poses or edges (VERTEX_SE2, EDGE_SE2, VERTEX2 or EDGE2)");
            }
            events = new GraphEvents(entries, warnings);
        }
        return events.next();
    }

    public double progress() {
        return entries.shareRemoved();
    }

    @Override
    public void close() throws IOException {
        entries.close();
    }
}
