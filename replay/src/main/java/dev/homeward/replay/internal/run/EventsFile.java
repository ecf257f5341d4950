package dev.homeward.replay.internal.run;

import dev.homeward.publisher.internal.disk.NamedOutput;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The file that a command reads: the user's own, or a temporary one with the events of ROS recordings. */
public final class EventsFile implements Closeable {
    /** How a conversion went. It is {@code flawed} if most of some source could not be used. */
    public record Outcome(List<String> warnings, boolean flawed) {}

    public interface Content {
        Outcome writeTo(OutputStream events) throws IOException;
    }

    private final String pathOrDash;
    private final boolean temporary;
    private final Outcome outcome;

    private EventsFile(String pathOrDash, boolean temporary, Outcome outcome) {
        this.pathOrDash = pathOrDash;
        this.temporary = temporary;
        this.outcome = outcome;
    }

    public static EventsFile existing(String pathOrDash) {
        return new EventsFile(pathOrDash, false, new Outcome(List.of(), false));
    }

    public static EventsFile temporary(Content content) throws IOException {
        Path path = Files.createTempFile("homeward-events", ".jsonl");
        path.toFile().deleteOnExit();
        try (OutputStream events = NamedOutput.of(path, "the temporary file " + path)) {
            return new EventsFile(path.toString(), true, content.writeTo(events));
        } catch (IOException | RuntimeException e) {
            Files.deleteIfExists(path);
            throw e;
        }
    }

    public String pathOrDash() {
        return pathOrDash;
    }

    /** Of the conversion. They have been shown. */
    public List<String> warnings() {
        return outcome.warnings();
    }

    /** Whether the conversion could not use most of some source. */
    public boolean isFlawed() {
        return outcome.flawed();
    }

    @Override
    public void close() throws IOException {
        if (temporary) {
            Files.deleteIfExists(Path.of(pathOrDash));
        }
    }
}
