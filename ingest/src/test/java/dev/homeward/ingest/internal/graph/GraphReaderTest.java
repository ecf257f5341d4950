package dev.homeward.ingest.internal.graph;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.ingest.internal.events.Input;
import dev.homeward.solver.internal.Envelope;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class GraphReaderTest {
    @Test
    void aGraphSortedOnDiskGivesTheSameEventsAsOneSortedInMemory() throws IOException {
        assertThat(read(5_000)).hasSizeGreaterThan(500).isEqualTo(read(Long.MAX_VALUE));
    }

    private static List<String> read(long sortMemoryBytes) throws IOException {
        Random random = new Random(1);
        List<String> events = new ArrayList<>();
        try (GraphReader reader = new GraphReader(null, warning -> {}, sortMemoryBytes)) {
            for (int line = 1; line <= 500; line++) {
                int from = random.nextInt(100);
                String edge = "EDGE2 " + from + " " + (from + 1 + random.nextInt(3)) + " 1 0 0 1 0 1 1 0 0";
                assertThat(reader.add(new Envelope(0, line, edge.getBytes(UTF_8))))
                        .isNull();
            }
            for (Input input = reader.nextEvent(); input != null; input = reader.nextEvent()) {
                Input.Accepted accepted = (Input.Accepted) input;
                events.add(accepted.source().position() + " " + accepted.event());
            }
        }
        return events;
    }
}
