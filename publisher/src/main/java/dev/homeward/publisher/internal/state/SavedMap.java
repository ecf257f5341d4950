package dev.homeward.publisher.internal.state;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** The newest records of one map in the state topic. */
public final class SavedMap {
    /**
     * A saved map, checked and taken apart.
     *
     * @param log continues where the saved state ends
     * @param outdated it has an older format, so the log must go on with a snapshot
     */
    @SuppressWarnings("ArrayRecordComponent") // Handed over once and never compared.
    public record Contents(byte[] snapshot, List<JournalEntry> journal, MapLog log, boolean outdated) {}

    private final String map;
    private final Map<Integer, byte[]> pieces = new HashMap<>();
    private byte @Nullable [] head;

    SavedMap(String map) {
        this.map = map;
    }

    public String map() {
        return map;
    }

    void putHead(byte @Nullable [] value) {
        head = value;
    }

    void putPiece(int index, byte @Nullable [] value) {
        if (value == null) {
            pieces.remove(index);
        } else {
            pieces.put(index, value);
        }
    }

    boolean isEmpty() {
        return head == null && pieces.isEmpty();
    }

    /** A log that knows this map's keys but not its contents: enough to erase it, even if it is unusable. */
    public MapLog blankLog() {
        BitSet keys = new BitSet();
        pieces.keySet().forEach(keys::set);
        return new MapLog(map, keys);
    }

    public Contents open() throws UnusableStateException {
        if (head == null) {
            throw UnusableStateException.ofMap(map, "is incomplete: its head record is missing");
        }
        ByteBuffer header = StateFormat.unseal(UnusableStateException.owner(map), StateFormat.VERSION, head);
        try {
            List<byte[]> stored = firstPieces(header.getInt());
            CRC32C checksum = new CRC32C();
            stored.forEach(checksum::update);
            if ((int) checksum.getValue() != header.getInt()) {
                throw UnusableStateException.ofMap(map, "is damaged or cut short: its checksum is wrong");
            }
            short version = header.getShort(0);
            boolean plain = version == StateFormat.FIRST_VERSION;
            ByteBuffer content =
                    join(plain ? stored : stored.stream().map(Pieces::unpack).toList());
            byte[] snapshot = StateFormat.bytes(content);
            List<JournalEntry> journal = new ArrayList<>();
            while (content.hasRemaining()) {
                journal.add(JournalEntry.read(content));
            }
            MapLog log = blankLog();
            log.resume(checksum, stored.size(), content.limit(), snapshot.length);
            if (header.hasRemaining()) {
                log.setTimes(new MapTimes(header.getLong(), header.getLong()));
            }
            return new Contents(snapshot, journal, log, version < StateFormat.VERSION);
        } catch (BufferUnderflowException e) {
            throw UnusableStateException.ofMap(map, "is cut short");
        }
    }

    private List<byte[]> firstPieces(int count) throws UnusableStateException {
        List<byte[]> inOrder = new ArrayList<>();
        for (int index = 0; index < count; index++) {
            byte[] piece = pieces.get(index);
            if (piece == null) {
                throw UnusableStateException.ofMap(
                        map, "is incomplete: piece " + (index + 1) + " of " + count + " is missing");
            }
            inOrder.add(piece);
        }
        return inOrder;
    }

    private static ByteBuffer join(List<byte[]> parts) {
        ByteBuffer content =
                ByteBuffer.allocate(parts.stream().mapToInt(part -> part.length).sum());
        parts.forEach(content::put);
        return content.flip();
    }
}
