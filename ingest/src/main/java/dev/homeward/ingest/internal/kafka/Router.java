package dev.homeward.ingest.internal.kafka;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.homeward.ingest.internal.events.EventParser;
import dev.homeward.ingest.internal.events.Input;
import dev.homeward.solver.internal.MapEvent;
import dev.homeward.solver.internal.Source;
import java.util.Arrays;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.utils.Utils;

/** Decides where each record belongs. A map's home is the partition that a Java producer picks for its name. */
public final class Router {
    /** On a forwarded record: "PARTITION:OFFSET" of the original. */
    private static final String FORWARDED_FROM = "homeward.forwarded-from";

    private static final byte[] NO_BYTES = new byte[0];

    private final String topic;
    private final int homePartitions;
    private final EventParser parser = new EventParser();

    public Router(String topic, int homePartitions) {
        this.topic = topic;
        this.homePartitions = homePartitions;
    }

    public Routed classify(ConsumerRecord<byte[], byte[]> record) {
        Source source = sourceOf(record);
        Input.Parsed parsed = parser.parse(source);
        if (parsed instanceof Input.Refused refused) {
            String map =
                    refused.map() == null && record.key() != null ? new String(record.key(), UTF_8) : refused.map();
            return new Routed.Refused(record, refused.refusal(), map);
        }
        MapEvent event = ((Input.Accepted) parsed).event();
        byte[] key = event.map().getBytes(UTF_8);
        if (!Arrays.equals(key, record.key())) {
            // The sorter does not parse a record that seems keyed, so that one must not be left to it.
            return seemsKeyed(record) ? new Routed.Misplaced(record, event) : new Routed.Stray(record, event);
        }
        return home(key) == record.partition()
                ? new Routed.Home(record, event, source)
                : new Routed.Misplaced(record, event);
    }

    /** A quick look that spares the sorter from parsing most events: true if this is neither stray nor a flush. */
    static boolean seemsKeyed(ConsumerRecord<byte[], byte[]> record) {
        if (record.key() == null || record.value() == null) {
            return false;
        }
        String text = new String(record.value(), ISO_8859_1);
        String field = text.contains("\"map\"") ? "\"map\":\"" : "\"robot\":\"";
        return text.contains(field + new String(record.key(), ISO_8859_1) + '"') && !text.contains("\"flush\"");
    }

    /** A copy for the map's home. It keeps the timestamp, so that latency counts from the robot. */
    public ProducerRecord<byte[], byte[]> forward(ConsumerRecord<byte[], byte[]> record, String map) {
        byte[] key = map.getBytes(UTF_8);
        Long timestamp = record.timestamp() < 0 ? null : record.timestamp();
        ProducerRecord<byte[], byte[]> copy = new ProducerRecord<>(topic, home(key), timestamp, key, record.value());
        copy.headers().add(FORWARDED_FROM, (record.partition() + ":" + record.offset()).getBytes(UTF_8));
        return copy;
    }

    public static boolean wasForwarded(ConsumerRecord<byte[], byte[]> record) {
        return record.headers().lastHeader(FORWARDED_FROM) != null;
    }

    String topic() {
        return topic;
    }

    private int home(byte[] key) {
        return Utils.toPositive(Utils.murmur2(key)) % homePartitions;
    }

    private static Source sourceOf(ConsumerRecord<byte[], byte[]> record) {
        byte[] bytes = record.value() == null ? NO_BYTES : record.value();
        Header origin = record.headers().lastHeader(FORWARDED_FROM);
        String[] parts =
                origin == null || origin.value() == null ? null : new String(origin.value(), UTF_8).split(":", 2);
        if (parts != null && parts.length == 2) {
            try {
                return new Source(Integer.parseInt(parts[0]), Long.parseLong(parts[1]), bytes);
            } catch (NumberFormatException e) {
                // Not a worker's header, so the record is its own origin.
            }
        }
        return new Source(record.partition(), record.offset(), bytes);
    }
}
