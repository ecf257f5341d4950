package dev.homeward.app.internal.recorder;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.homeward.app.internal.cli.Progress;
import dev.homeward.ingest.internal.kafka.RecordFinder;
import dev.homeward.publisher.internal.kafka.BatchInputs;
import dev.homeward.publisher.internal.kafka.HeaderNames;
import dev.homeward.publisher.internal.kafka.PublishedUpdate;
import dev.homeward.worker.internal.kafka.Cluster;
import dev.homeward.worker.internal.kafka.Failures;
import dev.homeward.worker.internal.kafka.Offsets;
import dev.homeward.worker.internal.kafka.TopicTail;
import dev.homeward.worker.internal.kafka.UnfitClusterException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.TimeoutException;

/**
 * Finds out what the workers did. Each committed update names its inputs and settings in its headers, so the recorder
 * reads the updates and looks up their events.
 */
public final class Recorder implements AutoCloseable {
    private static final Duration POLL = Duration.ofMillis(50);

    /** Long enough for a take-over, and for a dead worker's transaction to be ended. */
    private static final Duration WORKER_PATIENCE = Duration.ofSeconds(15);

    private static final Duration READ_PATIENCE = Duration.ofSeconds(60);

    /** For the events that have been read ahead, of all partitions together. */
    private static final int WINDOW_BYTES = 96 << 20;

    @FunctionalInterface
    private interface RecordHandler {
        void handle(ConsumerRecord<byte[], byte[]> record) throws IOException;
    }

    private final Cluster cluster;
    private final Admin admin;
    private final List<TopicPartition> eventPartitions;
    private final Map<Integer, RecordFinder> finders = new HashMap<>();

    /** For each input partition, the first offset after all batches seen. */
    private final Map<Integer, Long> batchedUpTo = new HashMap<>();

    /** Throws a KafkaException if there is nothing to record from. */
    public Recorder(Cluster cluster) {
        this.cluster = cluster;
        admin = cluster.newAdmin();
        try {
            eventPartitions = Offsets.partitionsOf(admin, cluster.topics().events());
            if (eventPartitions.isEmpty()) {
                throw new UnfitClusterException("there is no topic "
                        + cluster.topics().events() + " at " + cluster.bootstrapServers() + "; check --topic-prefix");
            }
        } catch (RuntimeException e) {
            admin.close(Duration.ZERO);
            throw e;
        }
    }

    public void recordSoFar(Transcript transcript, Progress progress) throws IOException {
        Map<TopicPartition, Long> eventEnds = Offsets.highWatermarks(admin, eventPartitions);
        awaitWorkers(eventEnds);
        Map<TopicPartition, Long> handled = Offsets.ofGroup(admin, cluster.groupId());
        try (TopicTail updates = TopicTail.fromStart(cluster, cluster.topics().trajectories());
                TopicTail rejected =
                        TopicTail.fromStart(cluster, cluster.topics().rejected())) {
            readToEnd(updates, record -> update(record, transcript), progress);
            readToEnd(rejected, transcript::deadLetter, progress);
        }
        recordUnhandled(handled, eventEnds, transcript, progress);
    }

    public void follow(Transcript transcript, Progress progress, BooleanSupplier stopRequested) throws IOException {
        String topic = cluster.topics().rejected();
        while (Offsets.partitionsOf(admin, topic).isEmpty()) { // The last one that a new worker creates.
            if (stopRequested.getAsBoolean()) {
                return;
            }
            LockSupport.parkNanos(POLL.toNanos());
        }
        try (TopicTail updates = TopicTail.fromStart(cluster, cluster.topics().trajectories());
                TopicTail rejected = TopicTail.fromStart(cluster, topic)) {
            while (!stopRequested.getAsBoolean()) {
                for (ConsumerRecord<byte[], byte[]> record : updates.poll(POLL)) {
                    update(record, transcript);
                }
                for (ConsumerRecord<byte[], byte[]> record : rejected.poll(Duration.ZERO)) {
                    transcript.deadLetter(record);
                }
                transcript.flush();
                progress.show(Double.NaN, () -> String.format(Locale.ROOT, "%,d events", transcript.events()));
            }
        }
    }

    /** Gives running workers the time to handle what has been sent, for as long as they get closer. */
    private void awaitWorkers(Map<TopicPartition, Long> eventEnds) {
        long smallest = Long.MAX_VALUE;
        long progressNanos = System.nanoTime();
        while (hasWorkers() && System.nanoTime() - progressNanos < WORKER_PATIENCE.toNanos()) {
            long lag = Offsets.lag(admin, cluster.groupId(), eventEnds);
            if (lag == 0) {
                return;
            }
            if (lag < smallest) {
                smallest = lag;
                progressNanos = System.nanoTime();
            }
            LockSupport.parkNanos(POLL.toNanos());
        }
    }

    private boolean hasWorkers() {
        try {
            return Failures.await(admin.describeConsumerGroups(List.of(cluster.groupId()))
                            .all())
                    .values()
                    .stream()
                    .anyMatch(group -> !group.members().isEmpty());
        } catch (GroupIdNotFoundException e) {
            return false;
        }
    }

    private void update(ConsumerRecord<byte[], byte[]> record, Transcript transcript) throws IOException {
        String inputs = HeaderNames.text(record.headers(), HeaderNames.INPUTS);
        String settings = HeaderNames.text(record.headers(), HeaderNames.SETTINGS);
        if (inputs == null || settings == null || record.key() == null || record.value() == null) {
            return; // A later part of an update.
        }
        String map = new String(record.key(), UTF_8);
        try {
            BatchInputs batch = BatchInputs.parse(inputs);
            batchedUpTo.merge(
                    batch.partition(), batch.offsets().get(batch.offsets().size() - 1) + 1, Math::max);
            if (transcript.wants(map)) {
                RecordFinder finder = finders.computeIfAbsent(batch.partition(), this::newFinder);
                List<ConsumerRecord<byte[], byte[]>> found = new ArrayList<>();
                batch.offsets().forEach(offset -> finder.find(offset).ifPresent(found::add));
                transcript.batch(
                        map,
                        PublishedUpdate.parse(record.value()).seq(),
                        settings,
                        found,
                        batch.offsets().size());
            }
        } catch (IllegalArgumentException e) {
            throw new IOException(
                    "an update of map '" + map + "' has headers that this version cannot read (" + e.getMessage()
                            + "); record with the workers' version",
                    e);
        }
    }

    private RecordFinder newFinder(int number) {
        TopicPartition partition = new TopicPartition(cluster.topics().events(), number);
        return new RecordFinder(
                cluster.readerConfig(),
                partition,
                WINDOW_BYTES / eventPartitions.size(),
                () -> Offsets.highWatermarks(admin, List.of(partition)).getOrDefault(partition, 0L));
    }

    private void recordUnhandled(
            Map<TopicPartition, Long> handled, Map<TopicPartition, Long> ends, Transcript transcript, Progress progress)
            throws IOException {
        long before = transcript.events();
        try (TopicTail events = TopicTail.fromStart(cluster, cluster.topics().events())) {
            for (TopicPartition partition : events.partitions()) {
                long from = Math.max(
                        handled.getOrDefault(partition, 0L), batchedUpTo.getOrDefault(partition.partition(), 0L));
                events.seek(partition, from);
            }
            readUpTo(events, ends, transcript::unhandled, progress);
        }
        if (transcript.events() > before) {
            transcript.warn("no worker has handled the last " + (transcript.events() - before)
                    + " events; they are saved without batch boundaries");
        }
    }

    private void readToEnd(TopicTail topic, RecordHandler handler, Progress progress) throws IOException {
        readUpTo(topic, Offsets.highWatermarks(admin, topic.partitions()), handler, progress);
    }

    private static void readUpTo(
            TopicTail topic, Map<TopicPartition, Long> ends, RecordHandler handler, Progress progress)
            throws IOException {
        long total = topic.distanceTo(ends);
        long progressNanos = System.nanoTime();
        for (long left = total; left > 0; ) {
            for (ConsumerRecord<byte[], byte[]> record : topic.poll(POLL)) {
                if (record.offset() < ends.getOrDefault(new TopicPartition(record.topic(), record.partition()), 0L)) {
                    handler.handle(record);
                }
            }
            long nowLeft = topic.distanceTo(ends);
            if (nowLeft < left) {
                progressNanos = System.nanoTime();
            } else if (System.nanoTime() - progressNanos > READ_PATIENCE.toNanos()) {
                throw new TimeoutException("nothing could be read for " + READ_PATIENCE.toSeconds() + " s");
            }
            left = nowLeft;
            progress.show(1 - (double) left / total, "");
        }
    }

    @Override
    public void close() {
        finders.values().forEach(RecordFinder::close);
        admin.close(Duration.ZERO);
    }
}
