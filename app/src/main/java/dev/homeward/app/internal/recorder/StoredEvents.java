package dev.homeward.app.internal.recorder;

import dev.homeward.ingest.internal.events.EventParser;
import dev.homeward.ingest.internal.events.Input;
import dev.homeward.publisher.internal.kafka.BatchInputs;
import dev.homeward.solver.internal.Envelope;
import dev.homeward.worker.internal.kafka.Cluster;
import dev.homeward.worker.internal.kafka.Offsets;
import dev.homeward.worker.internal.kafka.TopicSetup;
import dev.homeward.worker.internal.kafka.UnfitClusterException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** What the events topic still holds of the batches that were published. */
final class StoredEvents implements AutoCloseable {
    /** For the events that have been read ahead, of all partitions together. */
    private static final int WINDOW_BYTES = 96 << 20;

    private final Admin admin;
    private final String topic;
    private final String topicId;
    private final List<TopicPartition> partitions;
    private final Map<TopicPartition, Long> starts;
    private final OffsetLookup lookup;
    private final EventParser parser = new EventParser();

    /** Throws a KafkaException if there is no such topic. */
    StoredEvents(Cluster cluster, Admin admin) {
        this.admin = admin;
        topic = cluster.topics().events();
        TopicDescription found = TopicSetup.describe(admin, topic)
                .orElseThrow(() -> new UnfitClusterException(
                        "there is no topic " + topic + " at " + cluster.bootstrapServers() + "; check --topic-prefix"));
        topicId = found.topicId().toString();
        partitions = IntStream.range(0, found.partitions().size())
                .mapToObj(number -> new TopicPartition(topic, number))
                .toList();
        starts = Offsets.starts(admin, partitions);
        lookup = new OffsetLookup(cluster, admin, topic, WINDOW_BYTES / partitions.size());
    }

    List<TopicPartition> partitions() {
        return partitions;
    }

    /** Whether the batch's offsets are those of an earlier topic of the same name, where they meant other records. */
    boolean isOfEarlierTopic(PublishedBatch batch) {
        return !batch.origin().eventsTopicId().orElse(topicId).equals(topicId)
                || batch.origin().inputs().partition() >= partitions.size();
    }

    /** Whether the topic has been deleted since this object was made. */
    boolean wasReplaced() {
        return TopicSetup.describe(admin, topic)
                .filter(now -> now.topicId().toString().equals(topicId))
                .isEmpty();
    }

    /** Goes by the offsets alone, and reads nothing. */
    boolean holdsAllOf(PublishedBatch batch) {
        BatchInputs inputs = batch.origin().inputs();
        long start = starts.getOrDefault(new TopicPartition(topic, inputs.partition()), 0L);
        return !isOfEarlierTopic(batch) && inputs.offsets().stream().allMatch(offset -> offset >= start);
    }

    /** Why events of this batch are missing, to follow "the events of ...". */
    String whyMissing(PublishedBatch batch) {
        return isOfEarlierTopic(batch) ? "were lost when " + topic + " was deleted and made again" : "have expired";
    }

    /** Those that are still there. */
    List<Input.Accepted> eventsOf(PublishedBatch batch) {
        List<Input.Accepted> events = new ArrayList<>();
        if (isOfEarlierTopic(batch)) {
            return events;
        }
        BatchInputs inputs = batch.origin().inputs();
        for (ConsumerRecord<byte[], byte[]> record : lookup.find(inputs.partition(), inputs.offsets())) {
            if (parser.parse(sourceOf(record)) instanceof Input.Accepted input
                    && input.event().map().equals(batch.map())) {
                events.add(input);
            }
        }
        return events;
    }

    static Envelope sourceOf(ConsumerRecord<byte[], byte[]> record) {
        return new Envelope(record.partition(), record.offset(), record.value() == null ? new byte[0] : record.value());
    }

    @Override
    public void close() {
        lookup.close();
    }
}
