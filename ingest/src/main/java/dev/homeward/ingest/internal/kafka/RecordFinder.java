package dev.homeward.ingest.internal.kafka;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;

/** Looks up records of one partition by offset. It is quick when the offsets asked for mostly rise. */
public final class RecordFinder implements AutoCloseable {
    private static final int SKIP_AHEAD_RECORDS = 50_000;
    private static final Duration POLL = Duration.ofMillis(50);
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    private final Consumer<byte[], byte[]> consumer;
    private final TopicPartition partition;
    private final TreeMap<Long, ConsumerRecord<byte[], byte[]>> window = new TreeMap<>();
    private final int windowLimitBytes;
    private final LongSupplier highWatermark;
    private long knownEnd;
    private long windowBytes;

    /** Every record from here up to the consumer's position is in the window. */
    private long windowStart;

    /**
     * Reads nothing until it is asked.
     *
     * @param windowLimitBytes how much of what has been read is kept: the batches of a step's maps overlap
     */
    public RecordFinder(
            Map<String, Object> config, TopicPartition partition, int windowLimitBytes, LongSupplier highWatermark) {
        this.windowLimitBytes = windowLimitBytes;
        this.highWatermark = highWatermark;
        this.partition = partition;
        consumer = new KafkaConsumer<>(config);
        consumer.assign(List.of(partition));
        consumer.seek(partition, 0);
    }

    /** Empty if the offset has expired, or holds no committed record. */
    public Optional<ConsumerRecord<byte[], byte[]>> find(long offset) {
        if (offset >= knownEnd) {
            knownEnd = highWatermark.getAsLong();
        }
        if (offset >= knownEnd) {
            return Optional.empty(); // It was in an earlier topic of the same name.
        }
        if (offset < windowStart || offset > consumer.position(partition) + SKIP_AHEAD_RECORDS) {
            window.clear();
            windowBytes = 0;
            windowStart = offset;
            consumer.seek(partition, offset);
        }
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (consumer.position(partition) <= offset) {
            if (System.nanoTime() - deadline > 0) {
                throw new TimeoutException("offset " + offset + " of " + partition + " could not be read");
            }
            trim();
            for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
                window.put(record.offset(), record);
                windowBytes += Records.heapBytes(record);
            }
        }
        return Optional.ofNullable(window.get(offset));
    }

    private void trim() {
        while (windowBytes > windowLimitBytes) {
            ConsumerRecord<byte[], byte[]> oldest = window.pollFirstEntry().getValue();
            windowBytes -= Records.heapBytes(oldest);
            windowStart = oldest.offset() + 1;
        }
    }

    @Override
    public void close() {
        consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
}
