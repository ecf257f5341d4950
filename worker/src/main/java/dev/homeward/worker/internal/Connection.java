package dev.homeward.worker.internal;

import static dev.homeward.worker.internal.kafka.Failures.await;

import dev.homeward.publisher.internal.kafka.Topics;
import dev.homeward.worker.internal.kafka.Cluster;
import dev.homeward.worker.internal.kafka.Offsets;
import dev.homeward.worker.internal.kafka.TopicSetup;
import dev.homeward.worker.internal.kafka.UnfitClusterException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.TopicPartition;

/** A cluster whose topics are in place, and the questions that a worker's loops ask of it. Thread-safe. */
record Connection(Cluster cluster, Admin admin, TopicSetup.Layout layout, TopicSetup setup) {
    record EventsTopic(String id, int partitions) {}

    Topics topics() {
        return cluster.topics();
    }

    /** Whether maps live on this partition. Any other one only has its records forwarded. */
    boolean isHome(int partition) {
        return partition < layout.homePartitions();
    }

    /** After a failure, whose cause may be a topic that was deleted or changed. */
    void checkTopics() {
        int now = setup.ensureAll(admin, cluster).homePartitions();
        if (now != layout.homePartitions()) {
            throw UnfitClusterException.partitionsChanged(layout.homePartitions(), now);
        }
    }

    EventsTopic eventsTopic() {
        TopicDescription topic = setup.ensureEvents(admin, topics());
        return new EventsTopic(topic.topicId().toString(), topic.partitions().size());
    }

    long logStart(TopicPartition partition) {
        return Offsets.starts(admin, List.of(partition)).getOrDefault(partition, 0L);
    }

    long highWatermark(TopicPartition partition) {
        return highWatermarks(List.of(partition)).getOrDefault(partition, 0L);
    }

    Map<TopicPartition, Long> highWatermarks(List<TopicPartition> partitions) {
        return Offsets.highWatermarks(admin, partitions);
    }

    /** Ends any transaction that a producer named after one of these partitions has left open. */
    void fence(Collection<Integer> partitions) {
        if (!partitions.isEmpty()) {
            await(admin.fenceProducers(
                            partitions.stream().map(cluster::transactionalId).toList())
                    .all());
        }
    }
}
