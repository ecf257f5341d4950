package dev.homeward.ingest.internal.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.homeward.ingest.internal.events.Input;
import dev.homeward.ingest.internal.graph.Noise;
import dev.homeward.ingest.internal.text.NamedInput;
import dev.homeward.solver.Event;
import dev.homeward.solver.internal.Refusal;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All that a file yields. */
record ReadFile(List<Event> events, List<Refusal> refusals, List<String> warnings) {
    static ReadFile of(String text) throws IOException {
        return of(text, null);
    }

    static ReadFile of(String text, @Nullable Noise noise) throws IOException {
        return of(new ByteArrayInputStream(text.getBytes(UTF_8)), noise);
    }

    static ReadFile of(InputStream bytes) throws IOException {
        return of(bytes, null);
    }

    static ReadFile of(InputStream bytes, @Nullable Noise noise) throws IOException {
        ReadFile read = new ReadFile(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        try (InputFile file = InputFile.open(new NamedInput("sample", bytes, 0), noise, read.warnings::add)) {
            for (Input input = file.next(); input != null; input = file.next()) {
                if (input instanceof Input.Accepted accepted) {
                    read.events.add(accepted.event().event());
                } else if (input instanceof Input.Refused refused) {
                    read.refusals.add(refused.refusal());
                }
            }
        }
        return read;
    }

    /** Each as "LINE: MESSAGE". */
    List<String> complaints() {
        return refusals.stream()
                .map(refusal -> refusal.source().position() + ": " + refusal.message())
                .toList();
    }
}
