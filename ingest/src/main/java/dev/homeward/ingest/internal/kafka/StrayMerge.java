package dev.homeward.ingest.internal.kafka;

import dev.homeward.solver.Event;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.EventOutline;
import dev.homeward.solver.internal.MapEvent;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.record.TimestampType;
import org.jspecify.annotations.Nullable;

/**
 * Puts records that a producer scattered over partitions back into the order in which they were sent.
 *
 * <p>Each partition keeps its own order, and between partitions the earlier timestamp goes first. But a fast producer
 * stamps a thousand records with one millisecond, and a broker stamps the batches of several partitions in any order.
 * So where the stamps leave it open, content decides: a record lets those go first that create its robot's earlier
 * poses, and a flush lets all measurements of its map go first.
 */
final class StrayMerge {
    /** A broker's stamps that are closer than this do not tell which record was sent first. */
    private static final Duration APPEND_TIME_SLACK = Duration.ofSeconds(1);

    private static final int REMEMBERED_MAPS = 10_000;

    private record Sender(String map, String robot) {}

    /** Of the sender's own poses that an event names, the oldest and the newest. */
    private record Place(Sender sender, long oldest, long newest, boolean creates) {
        static @Nullable Place of(MapEvent event, EventOutline outline) {
            String map = event.map();
            if (event.event() instanceof Event.Leave leave) {
                // After all of its robot's poses.
                return new Place(new Sender(map, leave.robot()), Long.MAX_VALUE, Long.MAX_VALUE, false);
            }
            if (outline.poses().isEmpty()) {
                return null;
            }
            PoseId own = outline.poses().get(0);
            PoseId other = outline.poses().get(outline.poses().size() - 1);
            long second = other.robot().equals(own.robot()) ? other.id() : own.id();
            return new Place(
                    new Sender(map, own.robot()),
                    Math.min(own.id(), second),
                    Math.max(own.id(), second),
                    outline.role() == EventOutline.Role.CREATES);
        }
    }

    static final class Entry {
        private final ConsumerRecord<byte[], byte[]> record;
        private final MapEvent event;
        private final boolean stray;
        private final boolean closesBatch;
        private final @Nullable Place place;

        Entry(ConsumerRecord<byte[], byte[]> record, MapEvent event, boolean stray) {
            this.record = record;
            this.event = event;
            this.stray = stray;
            EventOutline outline = EventOutline.of(event.event());
            closesBatch = outline.role() == EventOutline.Role.CLOSES_BATCH;
            place = Place.of(event, outline);
        }

        ConsumerRecord<byte[], byte[]> record() {
            return record;
        }

        MapEvent event() {
            return event;
        }

        boolean stray() {
            return stray;
        }

        boolean closesBatch() {
            return closesBatch;
        }

        long timestamp() {
            return record.timestamp();
        }

        /** A record with a later stamp than this was certainly sent later. */
        long certainAfter() {
            boolean byBroker = record.timestampType() == TimestampType.LOG_APPEND_TIME;
            return timestamp() + (byBroker ? APPEND_TIME_SLACK.toMillis() : 0);
        }

        private boolean ends() {
            return event.event() instanceof Event.End;
        }
    }

    /** What has been read from one partition and not yet passed on. */
    static final class Lane {
        private final Deque<Entry> entries = new ArrayDeque<>();
        private final Map<String, Deque<Entry>> byMap = new HashMap<>();
        private final Map<Sender, Deque<Entry>> creators = new HashMap<>();
        private final Map<Place, Deque<Entry>> creatorsByPlace = new HashMap<>();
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

        /** The head, or the record behind it if that is a flush, which waits for whatever it can. */
        private Entry firstButFlush() {
            Iterator<Entry> inOrder = entries.iterator();
            Entry head = inOrder.next();
            return head.closesBatch && !head.ends() && inOrder.hasNext() ? inOrder.next() : head;
        }

        /** The map's first record that a flush or an end should not overtake. */
        private @Nullable Entry firstBefore(Entry closer) {
            for (Entry entry : byMap.getOrDefault(closer.event.map(), new ArrayDeque<>(0))) {
                if (entry.ends()) {
                    return null;
                }
                if (!entry.closesBatch || closer.ends()) {
                    return entry;
                }
            }
            return null;
        }
    }

    private final List<Lane> lanes = new ArrayList<>();
    private int lastLane;

    /** By map and robot, the event with which the robot began. If it comes again, a new run begins. */
    private final Map<String, Map<String, Place>> openings = new LinkedHashMap<>();

    Lane lane(int partition) {
        while (lanes.size() <= partition) {
            lanes.add(new Lane());
        }
        return lanes.get(partition);
    }

    void add(Entry entry) {
        Lane lane = lane(entry.record.partition());
        lane.entries.add(entry);
        addLast(lane.byMap, entry.event.map(), entry);
        if (entry.place != null && entry.place.creates()) {
            addLast(lane.creators, entry.place.sender(), entry);
            addLast(lane.creatorsByPlace, entry.place, entry);
        }
        lane.bytes += Records.heapBytes(entry.record);
    }

    /** Removes what {@link #peek} returned. */
    void remove(Entry first) {
        lastLane = first.record.partition();
        Lane lane = lane(lastLane);
        lane.entries.remove();
        removeFirst(lane.byMap, first.event.map());
        lane.bytes -= Records.heapBytes(first.record);
        if (first.place != null && first.place.creates()) {
            removeFirst(lane.creators, first.place.sender());
            removeFirst(lane.creatorsByPlace, first.place);
            openings.computeIfAbsent(first.event.map(), map -> new HashMap<>())
                    .putIfAbsent(first.place.sender().robot(), first.place);
            if (openings.size() > REMEMBERED_MAPS) {
                openings.remove(openings.keySet().iterator().next());
            }
        } else if (first.ends()) {
            openings.remove(first.event.map());
        }
    }

    private static <K> void addLast(Map<K, Deque<Entry>> queues, K key, Entry entry) {
        queues.computeIfAbsent(key, absent -> new ArrayDeque<>(1)).add(entry);
    }

    private static <K> @Nullable Entry firstOf(Map<K, Deque<Entry>> queues, K key) {
        Deque<Entry> entries = queues.get(key);
        return entries == null ? null : entries.peekFirst();
    }

    private static <K> void removeFirst(Map<K, Deque<Entry>> queues, K key) {
        queues.computeIfPresent(key, (same, entries) -> {
            entries.remove();
            return entries.isEmpty() ? null : entries;
        });
    }

    /** The record that was sent first, of those held. */
    @Nullable
    Entry peek() {
        Entry earliest = earliestHead();
        if (earliest == null) {
            return null;
        }
        // From each head on to the heads of the lanes that it has to wait for, until one need not wait.
        List<Entry> heads = new ArrayList<>(List.of(earliest));
        for (int i = 0; i < heads.size(); i++) {
            Entry head = heads.get(i);
            boolean waits = false;
            for (Lane lane : lanes) {
                Entry other = lane.first();
                if (other != null && !other.equals(head) && holdsPredecessor(lane, head)) {
                    waits = true;
                    if (!heads.contains(other)) {
                        heads.add(other);
                    }
                }
            }
            if (!waits) {
                return head;
            }
        }
        // They wait for each other. Most likely a flush is waiting for measurements that were sent after it.
        return heads.stream()
                .filter(head -> head.closesBatch && isFollowedByItsMap(head))
                .findFirst()
                .or(() -> heads.stream().filter(head -> !head.closesBatch).findFirst())
                .orElse(earliest);
    }

    private @Nullable Entry earliestHead() {
        Entry earliest = null;
        // A producer stays on one partition for a while, so that one is asked first.
        for (int i = 0; i < lanes.size(); i++) {
            Entry head = lanes.get((lastLane + i) % lanes.size()).first();
            if (head != null && (earliest == null || head.timestamp() < earliest.timestamp())) {
                earliest = head;
            }
        }
        return earliest;
    }

    private boolean isFollowedByItsMap(Entry head) {
        return Objects.requireNonNull(lane(head.record.partition()).byMap.get(head.event.map()))
                        .size()
                > 1;
    }

    private boolean holdsPredecessor(Lane lane, Entry entry) {
        if (entry.closesBatch) {
            return mayPrecede(lane.firstBefore(entry), entry);
        }
        Place place = entry.place;
        if (place == null) {
            return false;
        }
        Entry creator = firstOf(lane.creators, place.sender());
        Entry head = lane.firstButFlush();
        return (createsEarlierPose(creator, place) && mayPrecede(creator, entry))
                || (measuresFromStartOf(head, place) && mayPrecede(head, entry));
    }

    private static boolean createsEarlierPose(@Nullable Entry creator, Place place) {
        return creator != null
                && creator.place != null
                && (creator.place.newest() < place.newest()
                        || (creator.place.newest() == place.newest() && !place.creates()));
    }

    /** What a robot sees at a pose is sent before it drives on. */
    private static boolean measuresFromStartOf(@Nullable Entry entry, Place step) {
        return entry != null
                && entry.place != null
                && !entry.place.creates()
                && step.creates()
                && step.oldest() < step.newest()
                && entry.place.newest() == step.oldest()
                && entry.place.sender().equals(step.sender());
    }

    /** Whether the stamps allow it. A new run's low ids must not take it ahead of the old run, or of its end. */
    private boolean mayPrecede(@Nullable Entry other, Entry entry) {
        if (other == null || other.timestamp() > entry.certainAfter()) {
            return false;
        }
        Place opening = other.place == null
                ? null
                : openings.getOrDefault(other.event.map(), Map.of())
                        .get(other.place.sender().robot());
        if (opening == null || other.timestamp() <= entry.timestamp()) {
            return true;
        }
        return lanes.stream()
                .map(lane -> firstOf(lane.creatorsByPlace, opening))
                .noneMatch(again -> again != null && again.timestamp() <= other.timestamp());
    }
}
