package dev.homeward.ingest.internal.files;

import dev.homeward.ingest.internal.text.TextScanner;
import dev.homeward.solver.internal.Envelope;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Cuts JSON that is not one object a line into its objects: the elements of an array, or indented objects in a row.
 *
 * <p>It only follows brackets and quotes. Unlike a JSON parser it can therefore carry on after a bad element, and hand
 * that element's text to the user.
 */
final class JsonSplitter {
    private final TextScanner text;
    private boolean inArray;

    JsonSplitter(TextScanner text) {
        this.text = text;
    }

    /** The next value, or null. One that is too long is cut to {@code maxBytes + 1} bytes. */
    @Nullable
    Envelope next(int maxBytes) throws IOException {
        while (text.skipToContent()) {
            int next = text.peek(0);
            if (next == (inArray ? ']' : '[')) {
                inArray = !inArray;
            } else if (next != ',') {
                return value(maxBytes);
            }
            text.read();
        }
        if (inArray) {
            // Events may be missing, so the file must not pass as whole. A lone bracket is refused as cut short.
            inArray = false;
            return new Envelope(0, text.line(), new byte[] {'['});
        }
        return null;
    }

    private Envelope value(int maxBytes) throws IOException {
        long line = text.line();
        ByteArrayOutputStream kept = new ByteArrayOutputStream(256);
        long depth = 0;
        boolean inString = false;
        boolean escaped = false;
        while (true) {
            if (!inString && text.skipComment()) {
                continue;
            }
            int next = text.peek(0);
            boolean lineEnds = next == '\n' || next == '\r';
            boolean separator = lineEnds || (!inString && (next == ',' || next == ']'));
            if (next == TextScanner.END || (depth == 0 && separator && kept.size() > 0)) {
                break;
            }
            text.read();
            if (kept.size() <= maxBytes) {
                kept.write(next);
            }
            if (inString) {
                inString = !lineEnds && (escaped || next != '"');
                escaped = inString && !escaped && next == '\\';
            } else if (next == '"') {
                inString = true;
            } else if (next == '{' || next == '[') {
                depth++;
            } else if ((next == '}' || next == ']') && --depth <= 0) {
                break;
            }
        }
        return new Envelope(0, line, kept.toByteArray());
    }
}
