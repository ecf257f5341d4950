package dev.homeward.worker.internal;

import dev.homeward.ingest.internal.kafka.EventConsumer;
import dev.homeward.monitoring.internal.LoopMonitor;
import dev.homeward.monitoring.internal.health.LoopState;
import dev.homeward.publisher.internal.kafka.Outbox;
import dev.homeward.publisher.internal.kafka.SettingsHeader;
import dev.homeward.worker.internal.kafka.Failures;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One member of the workers' group: it polls, solves, and commits one transaction a step. One thread at a time. */
final class WorkerLoop {
    private static final Logger LOG = LoggerFactory.getLogger(WorkerLoop.class);

    private static final Duration IDLE_WAIT = Duration.ofMillis(50);
    private static final Duration BUSY_WAIT = Duration.ofMillis(1);
    private static final Duration KAFKA_DEFAULT_POLL_INTERVAL = Duration.ofMinutes(5);
    private static final int POLL_INTERVAL_MARGIN = 4;
    private static final Duration BACKOFF_STEP = Duration.ofMillis(250);
    private static final int LONGEST_BACKOFF_STEPS = 12;
    private static final Duration LEAVE_WITHIN = Duration.ofSeconds(2);
    private static final Duration COMPACTION_TIME = Duration.ofSeconds(3);
    private static final int COMPACTION_BYTES_A_TRANSACTION = 8 << 20;

    private final Connection connection;
    private final LoopContext context;
    private final LoopMonitor monitor;
    private final Map<String, Object> consumerConfig;
    private final String settingsHeader;
    private EventConsumer consumer;
    private Holdings holdings;
    private long polledNanos;
    private int failuresInARow;

    WorkerLoop(int index, Connection connection, LoopContext context) {
        this.connection = connection;
        this.context = context;
        monitor = context.monitor();
        settingsHeader = SettingsHeader.format(context.options());
        consumerConfig = connection.cluster().memberConfig(index);
        consumer = new EventConsumer(consumerConfig, connection.topics().events());
        holdings = new Holdings(connection, context, consumer);
        polledNanos = System.nanoTime();
    }

    /** Throws only what trying again cannot mend, and an InterruptException. */
    void step() {
        monitor.heartbeat();
        try {
            poll();
            consumer.takeNewAssignment().ifPresent(this::reassign);
            if (consumer.isAssigned()) {
                holdings.restoreSome();
                monitor.state(holdings.isRestoring() ? LoopState.RESTORING : LoopState.RUNNING);
                handleInput();
            }
        } catch (KafkaException e) {
            if (e instanceof InterruptException || Failures.isPermanent(e)) {
                throw e;
            }
            recover(e);
        }
        monitor.lag(consumer.lag());
        monitor.serveViews(holdings::view);
    }

    private void poll() {
        Duration sinceLastPoll = Duration.ofNanos(System.nanoTime() - polledNanos);
        if (sinceLastPoll.compareTo(pollInterval()) > 0) {
            allowLongerSteps(sinceLastPoll);
        }
        try {
            consumer.poll(consumer.isAssigned() && holdings.isBusy() ? BUSY_WAIT : IDLE_WAIT);
        } finally {
            polledNanos = System.nanoTime();
        }
    }

    private void reassign(EventConsumer.Assignment assignment) {
        if (!assignment.unbroken()) {
            monitor.state(LoopState.RESTORING);
        }
        if (failuresInARow > 0 && !assignment.partitions().isEmpty()) {
            connection.checkTopics();
        }
        holdings.reassign(assignment);
    }

    private void handleInput() {
        Step step = new Step(context, settingsHeader);
        boolean strays = holdings.sortStrays(step);
        for (ConsumerRecord<byte[], byte[]> record = consumer.next(); record != null; record = consumer.next()) {
            step.handle(record, holdings.partition(record.partition()));
            if (step.isFull()) {
                break;
            }
        }
        step.closeBatches();
        SortedSet<Integer> advanced = holdings.advanced(strays);
        if (advanced.isEmpty()) {
            return;
        }
        long started = System.nanoTime();
        try {
            holdings.commit(step.outbox(), advanced);
        } catch (KafkaException e) {
            monitor.aborted();
            throw e;
        }
        monitor.committed(System.nanoTime() - started);
        failuresInARow = 0;
        step.report();
    }

    /** The maps in memory may be ahead of what was committed, and the partitions may be another member's by now. */
    private void recover(KafkaException failure) {
        LOG.warn("Going back to the last commit. {}", connection.cluster().explain(failure));
        monitor.state(LoopState.RESTORING);
        holdings.dropAll();
        consumer.rejoin();
        // Each try makes the whole group rebalance, so a fault that stays is not tried too often.
        LockSupport.parkNanos(Math.min(failuresInARow++, LONGEST_BACKOFF_STEPS) * BACKOFF_STEP.toNanos());
    }

    /** The group has dropped this member for being slow. With the same limit, the same work would fail for ever. */
    private void allowLongerSteps(Duration step) {
        int millis = (int) Math.min(Integer.MAX_VALUE, POLL_INTERVAL_MARGIN * (step.toMillis() + 1));
        LOG.warn(
                "A step took {} ms, longer than max.poll.interval.ms ({}); going on with a limit of {} ms",
                step.toMillis(),
                pollInterval().toMillis(),
                millis);
        monitor.state(LoopState.RESTORING);
        holdings.dropAll();
        consumer.close(LEAVE_WITHIN);
        consumerConfig.put(ConsumerConfig.MAX_POLL_INTERVAL_MS_CONFIG, millis);
        consumer = new EventConsumer(consumerConfig, connection.topics().events());
        holdings = new Holdings(connection, context, consumer);
    }

    private Duration pollInterval() {
        Object millis = consumerConfig.get(ConsumerConfig.MAX_POLL_INTERVAL_MS_CONFIG);
        return millis == null
                ? KAFKA_DEFAULT_POLL_INTERVAL
                : Duration.ofMillis(Long.parseLong(millis.toString().strip()));
    }

    /** Replaces journals by snapshots for a short while, so that the next owner, or version, solves nothing again. */
    void compactState() {
        long deadline = System.nanoTime() + COMPACTION_TIME.toNanos();
        try {
            for (OwnedPartition partition : holdings.partitions()) {
                Iterator<LiveMap> maps = partition.maps().iterator();
                while (maps.hasNext() && consumer.isAssigned() && System.nanoTime() - deadline < 0) {
                    Outbox outbox = new Outbox(connection.topics());
                    while (maps.hasNext() && outbox.bytes() < COMPACTION_BYTES_A_TRANSACTION) {
                        maps.next().compact(outbox.state(partition.number()));
                    }
                    if (!outbox.records().isEmpty()) {
                        holdings.commit(outbox, List.of(partition.number()));
                    }
                }
            }
        } catch (KafkaException e) {
            LOG.info(
                    "Stopping without fresh snapshots; nothing is lost. {}",
                    connection.cluster().explain(e));
        }
    }

    /** After a step that was cut short, when the maps may be ahead of what was committed. */
    void forgetMaps() {
        holdings.dropAll();
    }

    /**
     * Lets go of all maps and leaves the group.
     *
     * @param sayGoodbye wait until the group knows, so that the other members take over at once
     */
    void close(boolean sayGoodbye) {
        monitor.state(LoopState.STOPPED);
        holdings.dropAll();
        consumer.close(sayGoodbye ? LEAVE_WITHIN : Duration.ZERO);
    }
}
