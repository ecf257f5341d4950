package dev.homeward.app.internal.pipeline;

import static dev.homeward.app.internal.testing.TestTopics.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.app.internal.testing.HomewardProcess;
import dev.homeward.app.internal.testing.KafkaCommand;
import dev.homeward.app.internal.testing.TestFleet;
import dev.homeward.app.internal.testing.TestTopics;
import dev.homeward.publisher.internal.json.EventJson;
import dev.homeward.publisher.internal.kafka.Topics;
import dev.homeward.simulator.internal.Scenarios;
import dev.homeward.simulator.internal.Simulation;
import dev.homeward.solver.internal.MapEvent;
import dev.homeward.worker.internal.kafka.Cluster;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Real worker and broker processes, killed, frozen, added and removed while a fleet drives. By default each kind of
 * fault comes once; {@code -Dhomeward.faults=50} goes on with random ones, and prints how long each held the maps up.
 */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "it needs POSIX signals")
class FaultsTest {
    private enum Fault {
        ADD_WORKER,
        FREEZE_WORKER,
        KILL_WORKER,
        KILL_BROKER,
        STOP_WORKER
    }

    private static final int ROBOTS = 24;
    private static final int MOST_WORKERS = 3;

    private final Random random = new Random(Long.getLong("homeward.seed", 1));
    private final List<HomewardProcess> workers = new ArrayList<>();
    private final Map<String, Long> sent = new ConcurrentHashMap<>();
    private final AtomicBoolean driving = new AtomicBoolean(true);
    private final Map<Fault, List<Long>> delaysMillis = new EnumMap<>(Fault.class);
    private HomewardProcess broker;
    private Cluster cluster;
    private TestTopics topics;

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    @AfterEach
    void killEverything() {
        driving.set(false);
        workers.forEach(HomewardProcess::close);
        if (topics != null) {
            topics.close();
        }
        broker.close();
    }

    @Test
    void everyBatchIsPublishedExactlyOnceAndTheRecordingReplaysToTheSameBytes() throws Exception {
        cluster = new Cluster(
                "127.0.0.1:" + startBroker("0"), new Topics("homeward"), Map.of("delivery.timeout.ms", "600000"));
        topics = new TestTopics(cluster);
        addWorker();
        CompletableFuture<Void> fleet = CompletableFuture.runAsync(this::drive, task -> new Thread(task).start());
        eventually("all maps", () -> sent.size() == ROBOTS);

        Fault[] kinds = Fault.values();
        for (int count = 0; count < Integer.getInteger("homeward.faults", kinds.length); count++) {
            Thread.sleep(random.nextInt(500));
            inflict(kinds[count < kinds.length ? count : random.nextInt(kinds.length)]);
        }
        driving.set(false);
        fleet.get();

        sent.forEach(topics::awaitEvents);
        Thread.sleep(2_000); // A keyed flush any sooner after keyless events would be repeated behind them.
        topics.send(sent.keySet().stream().map(TestFleet::flush).toList());
        sent.forEach((map, events) -> {
            topics.awaitEvents(map, events + 1);
            assertThat(topics.eventsTakenIn(map)).as(map).isEqualTo(events + 1);
            topics.assertSeqHasNoGap(map);
        });
        assertThat(topics.read(cluster.topics().rejected())).isEmpty();
        assertThat(KafkaCommand.recordAndReplay(cluster, folder)).isEqualTo(topics.updateTexts());
        assertThat(workers).allMatch(HomewardProcess::isAlive);
        printReport();
    }

    private void inflict(Fault fault) throws Exception {
        if (workers.size() == 1 && fault != Fault.ADD_WORKER && fault != Fault.KILL_BROKER) {
            addWorker();
        } else if (workers.size() == MOST_WORKERS && fault == Fault.ADD_WORKER) {
            assertThat(workers.remove(0).terminate()).isZero();
        }
        awaitAllMapsMoving();
        HomewardProcess victim = workers.get(random.nextInt(workers.size()));
        long started = System.nanoTime();
        switch (fault) {
            case ADD_WORKER -> addWorker();
            case FREEZE_WORKER -> victim.signal("STOP");
            case KILL_WORKER -> victim.close();
            case STOP_WORKER ->
                assertThat(victim.terminate()).as(victim.output()).isZero();
            case KILL_BROKER -> {
                broker.close();
                startBroker(cluster.bootstrapServers().replaceFirst(".*:", ""));
            }
        }
        if (fault == Fault.KILL_WORKER || fault == Fault.STOP_WORKER) {
            workers.remove(victim);
        }
        awaitAllMapsMoving();
        delaysMillis.computeIfAbsent(fault, kind -> new ArrayList<>()).add((System.nanoTime() - started) / 1_000_000);
        if (fault == Fault.FREEZE_WORKER) {
            victim.signal("CONT"); // Its maps have moved on, so its session is over.
        }
    }

    /** Until each map has published an event that was sent after this call. */
    private void awaitAllMapsMoving() {
        Map.copyOf(sent).forEach((map, events) -> topics.awaitEvents(map, events + 1));
    }

    private String startBroker(String port) throws IOException {
        broker = HomewardProcess.start(folder, "broker", "--kafka-port", port, "--data-dir", "data");
        return broker.awaitOutput("Ready.*:(\\d+)\\n");
    }

    private void addWorker() throws IOException {
        workers.add(HomewardProcess.worker(folder, cluster, "--threads", 2, "--window", 10, "--history", 200));
        workers.get(workers.size() - 1).awaitReady();
    }

    /** A third of the robots use Java's hash, a third another, and a third no key at all. */
    private void drive() {
        Simulation fleet = Scenarios.fleet(ROBOTS, 1, Long.MAX_VALUE, 0, 1);
        Random partitions = new Random(2);
        Map<String, Object> config = cluster.producerConfig();
        config.put("max.block.ms", 600_000);
        try (Producer<byte[], byte[]> producer = new KafkaProducer<>(config)) {
            for (int count = 0; driving.get(); count++) {
                for (MapEvent event : fleet.next().events()) {
                    int robot = count % ROBOTS;
                    Integer partition =
                            robot % 3 == 0 ? null : Integer.valueOf(robot % 3 == 1 ? robot % 5 : partitions.nextInt(6));
                    byte[] key = robot % 3 == 2 ? null : event.map().getBytes(UTF_8);
                    var unused = producer.send(
                            new ProducerRecord<>(cluster.topics().events(), partition, key, EventJson.toBytes(event)));
                    sent.merge(event.map(), 1L, Long::sum);
                }
                LockSupport.parkNanos(Duration.ofMillis(10).toNanos());
            }
        }
    }

    private void printReport() {
        System.out.printf(
                Locale.ROOT,
                "%,d events, %,d updates%n",
                sent.values().stream().mapToLong(Long::longValue).sum(),
                topics.updateTexts().values().stream().mapToInt(List::size).sum());
        delaysMillis.forEach((fault, delays) -> System.out.printf(
                Locale.ROOT,
                "%s x %d: all maps moved again after %d ms (median), %d ms (worst)%n",
                fault,
                delays.size(),
                delays.stream().sorted().toList().get(delays.size() / 2),
                Collections.max(delays)));
    }
}
