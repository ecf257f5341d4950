package dev.homeward.app.internal.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.homeward.publisher.internal.json.EventJson;
import dev.homeward.publisher.internal.kafka.PublishedUpdate;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.MapEvent;
import dev.homeward.worker.internal.kafka.Cluster;
import dev.homeward.worker.internal.kafka.Offsets;
import dev.homeward.worker.internal.kafka.TopicSetup;
import dev.homeward.worker.internal.kafka.TopicTail;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.stream.LongStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;

/** A test's view of the topics from outside: it sends as a robot does, and reads as a read_committed consumer. */
public final class TestTopics implements AutoCloseable {
    private final Cluster cluster;
    private final Admin admin;
    private final Producer<byte[], byte[]> producer;
    private final TopicTail updateTail;
    private final Map<String, List<PublishedUpdate>> updates = new LinkedHashMap<>();
    private final Map<String, List<String>> updateTexts = new HashMap<>();

    /** Creates the topics that are missing. */
    public TestTopics(Cluster cluster) {
        this.cluster = cluster;
        admin = cluster.newAdmin();
        TopicSetup.DEFAULT.ensureAll(admin, cluster);
        producer = new KafkaProducer<>(cluster.producerConfig());
        updateTail = TopicTail.fromStart(cluster, cluster.topics().trajectories());
    }

    public static void eventually(String what, Callable<Boolean> condition) {
        await(what)
                .pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(5))
                .atMost(TestWorker.PATIENCE)
                .until(condition);
    }

    public Admin admin() {
        return admin;
    }

    public void send(List<MapEvent> events) {
        sendRecords(events.stream()
                .map(event -> record(event.map().getBytes(UTF_8), EventJson.toBytes(event)))
                .toList());
    }

    /** Returns once the broker has them. */
    public void sendRecords(List<ProducerRecord<byte[], byte[]>> records) {
        List<Future<RecordMetadata>> results =
                records.stream().map(producer::send).toList();
        results.forEach(result -> assertThat(result).succeedsWithin(TestWorker.PATIENCE));
    }

    public ProducerRecord<byte[], byte[]> record(byte[] key, byte[] value) {
        return new ProducerRecord<>(cluster.topics().events(), key, value);
    }

    /** Waits until the map's updates say that it has taken in this many events. */
    public void awaitEvents(String map, long events) {
        eventually(events + " events of map '" + map + "'", () -> eventsTakenIn(map) >= events);
    }

    public long eventsTakenIn(String map) {
        List<PublishedUpdate> ofMap = updates(map);
        return ofMap.isEmpty() || !ofMap.get(ofMap.size() - 1).lastPart()
                ? 0
                : ofMap.get(ofMap.size() - 1).events();
    }

    /** The parts that have arrived so far. */
    public List<PublishedUpdate> updates(String map) {
        for (ConsumerRecord<byte[], byte[]> record : updateTail.poll(Duration.ZERO)) {
            PublishedUpdate update = parse(record.value());
            assertThat(record.key()).isEqualTo(update.map().getBytes(UTF_8));
            updates.computeIfAbsent(update.map(), name -> new ArrayList<>()).add(update);
            updateTexts.computeIfAbsent(update.map(), name -> new ArrayList<>()).add(new String(record.value(), UTF_8));
        }
        return updates.getOrDefault(map, List.of());
    }

    /** By map, as far as {@link #updates} has read them. */
    public Map<String, List<String>> updateTexts() {
        return updateTexts;
    }

    /** What applying the updates in order gives. */
    public Map<PoseId, PoseEstimate> trajectory(String map) {
        Map<PoseId, PoseEstimate> poses = new HashMap<>();
        updates(map)
                .forEach(update ->
                        update.poses().forEach(pose -> poses.put(new PoseId(pose.robot(), pose.id()), pose)));
        return poses;
    }

    public List<Long> seqs(String map) {
        return updates(map).stream()
                .filter(PublishedUpdate::lastPart)
                .map(PublishedUpdate::seq)
                .toList();
    }

    public void assertSeqHasNoGap(String map) {
        List<Long> seqs = seqs(map);
        assertThat(seqs)
                .as(map)
                .isNotEmpty()
                .isEqualTo(LongStream.rangeClosed(1, seqs.size()).boxed().toList());
    }

    public List<ConsumerRecord<byte[], byte[]>> awaitRejected(int count) {
        List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
        try (TopicTail tail = TopicTail.fromStart(cluster, cluster.topics().rejected())) {
            eventually(count + " rejected records", () -> {
                records.addAll(tail.poll(Duration.ofMillis(20)));
                return records.size() >= count;
            });
        }
        return records;
    }

    /** All that a topic holds now. */
    public List<ConsumerRecord<byte[], byte[]>> read(String topic) {
        List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
        try (TopicTail tail = TopicTail.fromStart(cluster, topic)) {
            var ends = Offsets.highWatermarks(admin, tail.partitions());
            eventually("the end of " + topic, () -> {
                records.addAll(tail.poll(Duration.ofMillis(20)));
                return tail.distanceTo(ends) == 0;
            });
        }
        return records;
    }

    public static PublishedUpdate parse(byte[] update) {
        try {
            return PublishedUpdate.parse(update);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        updateTail.close();
        producer.close(Duration.ZERO);
        admin.close(Duration.ZERO);
    }
}
