package dev.homeward.publisher.internal.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.homeward.publisher.internal.json.EventJson;
import dev.homeward.solver.internal.Refusal;
import java.util.Arrays;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.jspecify.annotations.Nullable;

/**
 * Makes the records of the rejected topic. One that the broker would refuse would stop its partition for good, so each
 * is cut to fit.
 *
 * @param limitBytes the largest record batch that the topic takes
 */
public record DeadLetters(Topics topics, int limitBytes) {
    /** Kafka's own fields around a record that is alone in its batch, and what compressing noise adds. */
    private static final int FRAME_BYTES = 1024;

    private static final int HEADER_FRAME_BYTES = 10;
    private static final int TRUNCATION_HEADER_BYTES = 64;
    private static final int KEY_BYTES = 4096;
    private static final int SENDER_HEADER_BYTES = 16 * 1024;
    private static final int REASON_CHARACTERS = 2_000;

    /** For a record that is refused as it arrives. It keeps its key and headers. */
    public ProducerRecord<byte[], byte[]> of(Refusal refusal, ConsumerRecord<byte[], byte[]> record) {
        Headers headers = new RecordHeaders();
        if (size(record.headers()) <= SENDER_HEADER_BYTES) {
            record.headers().forEach(headers::add);
        }
        return letter(refusal, record.key(), record.value(), headers);
    }

    /** For an event that its map refused, perhaps long after it arrived. */
    public ProducerRecord<byte[], byte[]> of(Refusal refusal, String map) {
        byte[] input = EventJson.withInput(refusal, map).source().bytes();
        return letter(refusal, map.getBytes(UTF_8), input, new RecordHeaders());
    }

    private ProducerRecord<byte[], byte[]> letter(
            Refusal refusal, byte @Nullable [] key, byte @Nullable [] value, Headers headers) {
        String reason = refusal.message();
        HeaderNames.add(headers, HeaderNames.REASON, reason.substring(0, Math.min(reason.length(), REASON_CHARACTERS)));
        HeaderNames.add(headers, HeaderNames.KIND, refusal.reason().label());
        HeaderNames.add(headers, HeaderNames.TOPIC, topics.events());
        HeaderNames.add(headers, HeaderNames.PARTITION, refusal.source().partition());
        HeaderNames.add(headers, HeaderNames.OFFSET, refusal.source().position());
        byte[] shortKey = key == null || key.length <= KEY_BYTES ? key : Arrays.copyOf(key, KEY_BYTES);
        int room = limitBytes - FRAME_BYTES - size(headers) - (shortKey == null ? 0 : shortKey.length);
        byte[] kept = value;
        if (value != null && value.length > room) {
            HeaderNames.add(headers, HeaderNames.TRUNCATED_FROM, value.length);
            kept = Arrays.copyOf(value, Math.max(0, room - TRUNCATION_HEADER_BYTES));
        }
        return new ProducerRecord<>(topics.rejected(), null, shortKey, kept, headers);
    }

    private static int size(Headers headers) {
        int size = 0;
        for (Header header : headers) {
            size += HEADER_FRAME_BYTES + header.key().getBytes(UTF_8).length;
            size += header.value() == null ? 0 : header.value().length;
        }
        return size;
    }
}
