package dev.homeward.worker.internal;

import dev.homeward.ingest.internal.kafka.EventConsumer;
import dev.homeward.ingest.internal.kafka.GroupOffset;
import dev.homeward.publisher.internal.kafka.StateReader;
import dev.homeward.publisher.internal.state.PartitionProgress;
import dev.homeward.publisher.internal.state.SavedMap;
import dev.homeward.publisher.internal.state.SavedPartition;
import dev.homeward.publisher.internal.state.UnusableStateException;
import dev.homeward.worker.internal.kafka.UnfitClusterException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Brings back the maps of one partition, in slices, so that the loop's other partitions are served meanwhile. */
final class PartitionRestore {
    private static final Logger LOG = LoggerFactory.getLogger(PartitionRestore.class);

    private final Connection connection;
    private final LoopContext context;
    private final EventConsumer consumer;
    private final int number;
    private final OwnedPartition partition;
    private final SavedPartition saved;
    private final Optional<GroupOffset> groupOffset;
    private @Nullable StateReader reader;
    private int savedMaps;

    /** The partition's last owner must have been fenced. */
    PartitionRestore(int number, Connection connection, LoopContext context, EventConsumer consumer) {
        this.connection = connection;
        this.context = context;
        this.consumer = consumer;
        this.number = number;
        partition = new OwnedPartition(number, context);
        saved = new SavedPartition(number);
        // In this order: once the offset is stable, the last owner's final transaction lies wholly before the end.
        groupOffset = consumer.committed(number);
        if (connection.isHome(number)) {
            TopicPartition state = new TopicPartition(connection.topics().state(), number);
            long end = connection.highWatermark(state);
            reader = end == 0 ? null : new StateReader(connection.newReader(), state, end);
        }
    }

    int number() {
        return number;
    }

    /** Works until about then, and returns whether all maps are back. */
    boolean advance(long deadlineNanos) {
        while (context.clock().nanos() - deadlineNanos < 0) {
            context.monitor().heartbeat();
            if (reader != null) {
                if (reader.readSome(saved)) {
                    closeReader();
                    savedMaps = saved.mapCount();
                }
                continue;
            }
            Optional<SavedMap> next = saved.takeMap();
            if (next.isEmpty()) {
                return true;
            }
            rebuild(next.get());
        }
        return false;
    }

    private void rebuild(SavedMap savedMap) {
        try {
            LiveMap map = LiveMap.restore(savedMap, context.workspace());
            partition.addRestored(map);
            context.monitor()
                    .mapRestored(map.name(), map.engine().seq(), map.engine().stats());
        } catch (UnusableStateException e) {
            String cause = String.valueOf(e.getMessage());
            LOG.error("Cannot restore: {}. Its events are rejected until an 'end' discards it", cause);
            partition.markUnavailable(savedMap.map(), new OwnedPartition.Unavailable(cause, savedMap.blankLog()));
        }
    }

    /**
     * A partition that is ready for input.
     *
     * @param strayOffsets where the sorter goes on, if this is partition 0
     * @param groupIsCurrent the group's offset is where the input goes on
     */
    record Restored(OwnedPartition partition, GroupOffset start, List<Long> strayOffsets, boolean groupIsCurrent) {}

    /** Works out where the input goes on. Call it once {@link #advance} has returned true. */
    Restored finish(Connection.EventsTopic events) {
        PartitionProgress progress = progress();
        GroupOffset group = groupOffset.orElse(GroupOffset.NONE);
        long offset = group.next();
        List<Long> strayOffsets = List.of();
        if (progress == null) {
            strayOffsets = number == 0 && groupOffset.isPresent() ? groupOffsets(events) : List.of();
        } else if (progress.eventsTopicId().equals(events.id())) {
            // An operator may move the group's offset forward, to skip input. Moving it back would apply input twice.
            offset = Math.max(offset, progress.nextOffset());
            strayOffsets = progress.strayOffsets();
            inheritBacklog(progress.behind());
        } else {
            LOG.warn("The events topic has been replaced; partition {} goes on with the start of the new one", number);
            offset = 0;
            partition.maps().forEach(LiveMap::checkpointSoon);
        }
        partition.readsFrom(events.id());
        partition.committedUpTo(withinLog(offset));
        return new Restored(
                partition,
                group.takenOver(offset, partition.committedOffset()),
                strayOffsets,
                group.next() == partition.committedOffset());
    }

    private void inheritBacklog(PartitionProgress.Behind behind) {
        if (!behind.firstOffsets().isEmpty()) {
            // A log that has lost its end has new records at those offsets.
            long end = connection.highWatermark(
                    new TopicPartition(connection.topics().events(), number));
            partition
                    .backlog()
                    .inherit(new PartitionProgress.Behind(Math.min(end, behind.readUpTo()), behind.firstOffsets()));
        }
    }

    private @Nullable PartitionProgress progress() {
        PartitionProgress progress;
        try {
            progress = saved.progress().orElse(null);
        } catch (UnusableStateException e) {
            LOG.error("Going by the consumer group's offset, because {}", e.getMessage());
            return null;
        }
        if (progress == null) {
            if (groupOffset.orElse(GroupOffset.NONE).next() > 0 && connection.isHome(number)) {
                LOG.error(
                        "The group has read partition {} up to offset {}, but {} does not say so. Any map that it no"
                                + " longer holds starts afresh",
                        number,
                        groupOffset.orElseThrow().next(),
                        connection.topics().state());
            }
            return null;
        }
        if (progress.homePartitions() != connection.homePartitions()) {
            throw UnfitClusterException.partitionsChanged(progress.homePartitions(), connection.homePartitions());
        }
        if (savedMaps < progress.maps()) {
            LOG.error(
                    "Partition {} of {} held {} maps, but only {} are left. The others start afresh",
                    number,
                    connection.topics().state(),
                    progress.maps(),
                    savedMaps);
        }
        return progress;
    }

    private List<Long> groupOffsets(Connection.EventsTopic events) {
        List<Long> offsets = new ArrayList<>();
        for (int other = 0; other < events.partitions(); other++) {
            offsets.add(consumer.committed(other).orElse(GroupOffset.NONE).next());
        }
        return offsets;
    }

    private long withinLog(long offset) {
        TopicPartition input = new TopicPartition(connection.topics().events(), number);
        long start = connection.logStart(input);
        long end = connection.highWatermark(input);
        if (offset < start) {
            LOG.error(
                    "Offsets {} to {} of {} expired before they were handled. Raise the topic's retention, and check"
                            + " that it has message.timestamp.type=LogAppendTime",
                    offset,
                    start - 1,
                    input);
            context.monitor().expired(start - offset);
        } else if (offset > end) {
            LOG.error("{} has lost its end: it was handled up to offset {}, but now ends at {}", input, offset, end);
        }
        return Math.max(start, Math.min(offset, end));
    }

    void abandon() {
        closeReader();
        partition.drop();
    }

    private void closeReader() {
        if (reader != null) {
            reader.close();
            reader = null;
        }
    }
}
