package dev.homeward.ingest.internal.tables;

import dev.homeward.ingest.internal.events.EventParser;
import dev.homeward.ingest.internal.text.TextScanner;
import dev.homeward.solver.internal.Envelope;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** The lines of a table that are not empty, as text. The first ones can be looked at before they are read. */
final class TableLines implements Closeable {
    private static final int HEAD_LINES = 20;

    private record Line(long number, String text) {}

    private final TextScanner text;
    private final Queue<Line> head = new ArrayDeque<>();
    private long number;

    TableLines(InputStream bytes) throws IOException {
        text = new TextScanner(bytes);
        for (String line = read(); line != null; line = head.size() < HEAD_LINES ? read() : null) {
            head.add(new Line(number, line));
        }
    }

    /** Where a header would be. */
    List<String> head() {
        return head.stream().map(Line::text).toList();
    }

    /** Of the last line that {@link #next} gave. */
    long number() {
        return number;
    }

    @Nullable
    String next() throws IOException {
        if (head.isEmpty()) {
            return read();
        }
        number = head.element().number();
        return head.remove().text();
    }

    /** The last line was of use. */
    void noteProgress() {
        text.noteProgress();
    }

    IOException problem(String cause) {
        return new IOException("line " + number + ": " + cause);
    }

    private @Nullable String read() throws IOException {
        while (text.peek(0) == '\n' || text.peek(0) == '\r') {
            text.read();
        }
        if (text.peek(0) == TextScanner.END) {
            return null;
        }
        Envelope source = text.readRestOfLine(EventParser.MAX_BYTES);
        number = source.position();
        if (source.bytes().length > EventParser.MAX_BYTES) {
            throw problem("it is longer than the limit of 64 KiB");
        }
        try {
            return StandardCharsets.UTF_8
                    .newDecoder()
                    .decode(ByteBuffer.wrap(source.bytes()))
                    .toString();
        } catch (CharacterCodingException e) {
            throw problem("it is not UTF-8; save the file as CSV in UTF-8");
        }
    }

    @Override
    public void close() throws IOException {
        text.close();
    }
}
