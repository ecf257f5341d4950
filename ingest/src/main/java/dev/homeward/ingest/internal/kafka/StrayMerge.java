package dev.homeward.ingest.internal.kafka;

import dev.homeward.solver.Event;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.EventOutline;
import dev.homeward.solver.internal.MapEvent;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Puts records that a producer scattered over partitions back into the order in which they were sent.
 *
 * <p>Each partition keeps its own order, and between partitions the earlier timestamp goes first. A fast producer sends
 * a thousand records in one millisecond, so ties are settled by content: a record lets those go first that create its
 * robot's earlier poses, and a flush lets all measurements of its map go first.
 */
final class StrayMerge {
    /** How many of a map's records on another partition are searched for one that must go first. */
    private static final int LOOKAHEAD = 64;

    record Entry(ConsumerRecord<byte[], byte[]> record, MapEvent event, boolean stray) {
        long timestamp() {
            return record.timestamp();
        }
    }

    /** What has been read from one partition and not yet passed on. */
    static final class Lane {
        private final Deque<Entry> entries = new ArrayDeque<>();
        private final Map<String, Deque<Entry>> byMap = new HashMap<>();
        private long bytes;

        @Nullable
        Entry first() {
            return entries.peekFirst();
        }

        @Nullable
        Entry last() {
            return entries.peekLast();
        }

        long bytes() {
            return bytes;
        }
    }

    private final List<Lane> lanes = new ArrayList<>();
    private int lastLane;

    Lane lane(int partition) {
        while (lanes.size() <= partition) {
            lanes.add(new Lane());
        }
        return lanes.get(partition);
    }

    void add(Entry entry) {
        Lane lane = lane(entry.record().partition());
        lane.entries.add(entry);
        lane.byMap
                .computeIfAbsent(entry.event().map(), map -> new ArrayDeque<>())
                .add(entry);
        lane.bytes += Records.heapBytes(entry.record());
    }

    /** Removes what {@link #peek} returned. */
    void remove(Entry first) {
        lastLane = first.record().partition();
        Lane lane = lane(lastLane);
        lane.entries.remove();
        lane.byMap.computeIfPresent(first.event().map(), (map, entries) -> {
            entries.remove();
            return entries.isEmpty() ? null : entries;
        });
        lane.bytes -= Records.heapBytes(first.record());
    }

    /** The record that was sent first, of those held. */
    @Nullable
    Entry peek() {
        List<Entry> tied = new ArrayList<>();
        // A producer stays on one partition for a while, so that one is asked first.
        for (int i = 0; i < lanes.size(); i++) {
            Entry head = lanes.get((lastLane + i) % lanes.size()).first();
            if (head == null) {
                continue;
            }
            if (!tied.isEmpty() && head.timestamp() < tied.get(0).timestamp()) {
                tied.clear();
            }
            if (tied.isEmpty() || head.timestamp() == tied.get(0).timestamp()) {
                tied.add(head);
            }
        }
        for (Entry head : tied) {
            if (tied.stream().noneMatch(other -> holdsPredecessor(other, head))) {
                return head;
            }
        }
        return tied.isEmpty() ? null : tied.get(0);
    }

    /** Whether the lane that {@code otherHead} leads holds, in the same millisecond, a record to go before this one. */
    private boolean holdsPredecessor(Entry otherHead, Entry entry) {
        Deque<Entry> ofMap =
                lane(otherHead.record().partition()).byMap.get(entry.event().map());
        if (ofMap == null || otherHead.record().partition() == entry.record().partition()) {
            return false;
        }
        Iterator<Entry> others = ofMap.iterator();
        for (int seen = 0; seen < LOOKAHEAD && others.hasNext(); seen++) {
            Entry other = others.next();
            if (other.timestamp() > entry.timestamp()) {
                return false;
            }
            if (precedes(other.event().event(), entry.event().event())) {
                return true;
            }
        }
        return false;
    }

    private static boolean precedes(Event earlier, Event later) {
        Place first = Place.of(earlier);
        Place second = Place.of(later);
        if (closesBatch(later)) {
            return !closesBatch(earlier) || (earlier instanceof Event.Flush && later instanceof Event.End);
        }
        return first != null
                && second != null
                && first.creates()
                && first.robot().equals(second.robot())
                && (first.pose() < second.pose() || (first.pose() == second.pose() && !second.creates()));
    }

    private static boolean closesBatch(Event event) {
        return EventOutline.of(event).role() == EventOutline.Role.CLOSES_BATCH;
    }

    /** The newest of its sender's poses that an event names, and whether it may create it. Null if it names none. */
    private record Place(String robot, long pose, boolean creates) {
        static @Nullable Place of(Event event) {
            EventOutline outline = EventOutline.of(event);
            if (outline.poses().isEmpty()) {
                return null;
            }
            String sender = outline.poses().get(0).robot();
            long newest = 0;
            for (PoseId pose : outline.poses()) {
                newest = pose.robot().equals(sender) ? Math.max(newest, pose.id()) : newest;
            }
            return new Place(sender, newest, outline.role() == EventOutline.Role.CREATES);
        }
    }
}
