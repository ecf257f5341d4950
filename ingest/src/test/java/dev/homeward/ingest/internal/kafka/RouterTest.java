package dev.homeward.ingest.internal.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.solver.internal.Envelope;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RouterTest {
    private static final String POSE = "\"type\":\"pose\",\"id\":0,\"x\":0,\"y\":0,\"theta\":0";

    private final Router router = new Router("events", 1);

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            r    | "robot":"r"                             | Home      | true
            r    | "robot": "r"                            | Home      | true
            r    | "robot" : "r", "map" : "hall"           | Stray     | false
            hall | "robot":"r","map":"hall"                | Home      | true
            r    | "robot":"r","map":"hall"                | Stray     | false
                 | "robot":"r"                             | Stray     | false
            r    | "robot":"r1"                            | Stray     | false
            x    | "robot":"r","extra":{"map":"x"}         | Misplaced | true
            """)
    void aRecordThatTheSorterSkipsIsNeverLeftToIt(String key, String names, String kind, boolean skipped) {
        ConsumerRecord<byte[], byte[]> record = new ConsumerRecord<>(
                "events",
                0,
                0,
                key == null ? null : key.getBytes(UTF_8),
                ("{" + POSE + "," + names + "}").getBytes(UTF_8));

        assertThat(router.classify(record).getClass().getSimpleName()).isEqualTo(kind);
        assertThat(Router.seemsKeyed(record)).isEqualTo(skipped);
        assertThat(router.isStray(record)).isEqualTo(kind.equals("Stray"));
    }

    @Test
    void aForwardedEventRemembersWhereItWasFirstSent() {
        byte[] value = ("{" + POSE + ",\"robot\":\"r\"}").getBytes(UTF_8);
        ProducerRecord<byte[], byte[]> copy = router.forward(new ConsumerRecord<>("events", 4, 17, null, value), "r");
        ConsumerRecord<byte[], byte[]> arrived =
                new ConsumerRecord<>("events", copy.partition(), 99, copy.key(), copy.value());
        copy.headers().forEach(arrived.headers()::add);

        assertThat(((Routed.Home) router.classify(arrived)).source())
                .extracting(Envelope::partition, Envelope::position)
                .containsExactly(4, 17L);
    }
}
