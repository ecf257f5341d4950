package dev.homeward.publisher.internal.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.solver.Event;
import dev.homeward.solver.Reading;
import dev.homeward.solver.internal.Envelope;
import dev.homeward.solver.internal.Refusal;
import dev.homeward.solver.internal.RejectReason;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

class DeadLettersTest {
    private static ProducerRecord<byte[], byte[]> letter(String input) {
        Event sighting = new Event.Sighting("r", 4, "far", null, new Reading(9, 1));
        Refusal refusal =
                new Refusal(new Envelope(3, 41, input.getBytes(UTF_8)), RejectReason.UNPLACED, "no place", sighting);
        return new DeadLetters(new Topics("t"), 1 << 20).of(refusal, "hall");
    }

    @Test
    void anEventWhoseBytesWereNotKeptIsWrittenAnew() {
        ProducerRecord<byte[], byte[]> letter = letter("");

        assertThat(new String(letter.value(), UTF_8)).isEqualTo("""
                {"type":"sighting","map":"hall","robot":"r","from":4,"landmark":"far","distance":9.0,"distance_sigma":1.0}""");
        assertThat(HeaderNames.text(letter.headers(), HeaderNames.KIND)).isEqualTo("unplaced");
        assertThat(HeaderNames.text(letter.headers(), HeaderNames.OFFSET)).isEqualTo("41");
    }

    @Test
    void bytesThatWereKeptStayAsTheyArrived() {
        assertThat(letter("{ as sent }").value()).asString(UTF_8).isEqualTo("{ as sent }");
    }
}
