package dev.homeward.publisher.internal.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.homeward.publisher.internal.state.StateSink;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.clients.producer.ProducerRecord;

/** The records of one transaction. They are gathered first, so that no transaction stays open during a solve. */
public final class Outbox {
    /** Roughly what a record takes on the heap beside its value. */
    private static final int RECORD_OVERHEAD_BYTES = 200;

    private final Topics topics;
    private final List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    private long bytes;

    public Outbox(Topics topics) {
        this.topics = topics;
    }

    public void add(ProducerRecord<byte[], byte[]> record) {
        records.add(record);
        bytes += RECORD_OVERHEAD_BYTES + (record.value() == null ? 0 : record.value().length);
    }

    /** The parts of one update. The first says how to make it again: from which inputs, with which settings. */
    public void addUpdate(String map, List<byte[]> parts, BatchInputs inputs, String settings) {
        byte[] key = map.getBytes(UTF_8);
        for (int part = 0; part < parts.size(); part++) {
            ProducerRecord<byte[], byte[]> record = new ProducerRecord<>(topics.trajectories(), key, parts.get(part));
            if (part == 0) {
                HeaderNames.add(record.headers(), HeaderNames.INPUTS, inputs.format());
                HeaderNames.add(record.headers(), HeaderNames.SETTINGS, settings);
            }
            add(record);
        }
    }

    public StateSink state(int partition) {
        return (key, value) -> add(new ProducerRecord<>(topics.state(), partition, key.getBytes(UTF_8), value));
    }

    public long bytes() {
        return bytes;
    }

    public List<ProducerRecord<byte[], byte[]>> records() {
        return records;
    }
}
