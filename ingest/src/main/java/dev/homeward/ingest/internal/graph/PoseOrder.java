package dev.homeward.ingest.internal.graph;

import dev.homeward.ingest.internal.text.Scratch;
import dev.homeward.solver.internal.Envelope;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Sorts a graph's lines by pose. What does not fit its memory goes to temporary files in sorted runs, to be merged. */
final class PoseOrder implements Closeable {
    /** In the order in which a pose needs them. */
    enum Kind {
        FIX,
        /** A landmark's vertex: g2o numbers poses and landmarks together, so FIX may mean either. */
        POINT,
        VERTEX,
        /** An edge to an earlier pose. */
        EDGE,
        /** Such an edge that is never odometry. */
        CLOSURE,
        /** The pose is the same as an earlier one. */
        SAME,
        OBSERVATION,
        /** The pose is the earlier end of some edge, so it exists even without a line of its own. */
        MENTION;

        boolean joinsTwoPoses() {
            return this == EDGE || this == CLOSURE || this == SAME;
        }
    }

    /**
     * A line, filed under a pose.
     *
     * @param pose negative for what must come before all poses
     * @param earlier the other end of an edge, and otherwise 0
     */
    record Entry(long pose, Kind kind, long earlier, Envelope line) {}

    /** A pose's edges come nearest first, so its odometry leads and the lines about one pair are neighbours. */
    private static final Comparator<Entry> ORDER = Comparator.comparingLong(Entry::pose)
            .thenComparing(entry -> entry.kind().joinsTwoPoses() ? Kind.EDGE : entry.kind())
            .thenComparingLong(entry -> -entry.earlier())
            .thenComparing(Entry::kind)
            .thenComparingLong(entry -> entry.line().position());

    private static final int ENTRY_OVERHEAD_BYTES = 96;
    private static final int BUFFER_BYTES = 1 << 15;
    private static final List<Kind> KINDS = List.of(Kind.values());

    private interface Run {
        @Nullable
        Entry next() throws IOException;
    }

    private record Head(Entry entry, Run run) {}

    private final long memoryBytes;
    private final List<Entry> held = new ArrayList<>();
    private final List<FileChannel> files = new ArrayList<>();
    private final Queue<Head> heads = new PriorityQueue<>(Comparator.comparing(Head::entry, ORDER));
    private long heldBytes;
    private long added;
    private long removed;

    PoseOrder(long memoryBytes) {
        this.memoryBytes = memoryBytes;
    }

    void add(Entry entry) throws IOException {
        held.add(entry);
        added++;
        heldBytes += ENTRY_OVERHEAD_BYTES + entry.line().bytes().length;
        if (heldBytes > memoryBytes) {
            spill();
        }
    }

    /** Ends the adding. */
    void sort() throws IOException {
        held.sort(ORDER);
        Iterator<Entry> entries = held.iterator();
        advance(() -> entries.hasNext() ? entries.next() : null);
    }

    @Nullable
    Entry peek() {
        return heads.isEmpty() ? null : heads.element().entry();
    }

    Entry remove() throws IOException {
        Head head = heads.remove();
        advance(head.run());
        removed++;
        return head.entry();
    }

    double shareRemoved() {
        return removed / (double) Math.max(added, 1);
    }

    private void advance(Run run) throws IOException {
        Entry entry = run.next();
        if (entry != null) {
            heads.add(new Head(entry, run));
        }
    }

    private void spill() throws IOException {
        held.sort(ORDER);
        FileChannel file = Scratch.open();
        files.add(file);
        DataOutputStream out = new DataOutputStream(new BufferedOutputStream(Scratch.writeTo(file), BUFFER_BYTES));
        for (Entry entry : held) {
            out.writeBoolean(true);
            write(entry, out);
        }
        out.writeBoolean(false);
        out.flush();
        held.clear();
        heldBytes = 0;
        DataInputStream in =
                new DataInputStream(new BufferedInputStream(Channels.newInputStream(file.position(0)), BUFFER_BYTES));
        advance(() -> in.readBoolean() ? read(in) : null);
    }

    private static void write(Entry entry, DataOutputStream out) throws IOException {
        out.writeLong(entry.pose());
        out.writeByte(KINDS.indexOf(entry.kind()));
        out.writeLong(entry.earlier());
        out.writeLong(entry.line().position());
        out.writeInt(entry.line().bytes().length);
        out.write(entry.line().bytes());
    }

    private static Entry read(DataInputStream in) throws IOException {
        return new Entry(
                in.readLong(),
                KINDS.get(in.readByte()),
                in.readLong(),
                new Envelope(0, in.readLong(), in.readNBytes(in.readInt())));
    }

    @Override
    public void close() throws IOException {
        for (FileChannel file : files) {
            file.close();
        }
    }
}
