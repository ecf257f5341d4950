package dev.homeward.bench.internal.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.stream.LongStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Matches what was read with what was sent. One thread sends and another reads. */
final class Ledger {
    private static final class Account {
        final Queue<Long> dueNanos = new ArrayDeque<>();
        int answered;
    }

    private final Subject subject;
    private final long warmFromNanos;
    private final Map<String, Account> accounts = new HashMap<>();
    private final LongStream.Builder coldLatencies = LongStream.builder();
    private final LongStream.Builder warmLatencies = LongStream.builder();
    private long waiting;

    /** Events that are due before {@code warmFromNanos} are counted apart. */
    Ledger(Subject subject, long warmFromNanos) {
        this.subject = subject;
        this.warmFromNanos = warmFromNanos;
    }

    /** Latency counts from when an event was due, so that a stalled sender hides nothing. */
    synchronized void sent(String map, long dueNanos) {
        accounts.computeIfAbsent(map, name -> new Account()).dueNanos.add(dueNanos);
        waiting++;
    }

    synchronized void read(List<ConsumerRecord<byte[], byte[]>> outputs, long nowNanos) {
        for (ConsumerRecord<byte[], byte[]> output : outputs) {
            Account account = Objects.requireNonNull(accounts.get(new String(output.key(), UTF_8)));
            for (int answered = subject.eventsAnswered(output.value(), account.answered);
                    account.answered < answered;
                    account.answered++) {
                long due = account.dueNanos.remove();
                waiting--;
                (due - warmFromNanos < 0 ? coldLatencies : warmLatencies).add(nowNanos - due);
            }
        }
    }

    /** The events that have been sent and not yet answered. */
    synchronized long lag() {
        return waiting;
    }

    /** Once, at the end. */
    synchronized Latency coldLatency() {
        return Latency.of(coldLatencies.build());
    }

    /** Once, at the end. */
    synchronized Latency warmLatency() {
        return Latency.of(warmLatencies.build());
    }
}
