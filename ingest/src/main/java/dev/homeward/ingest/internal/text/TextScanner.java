package dev.homeward.ingest.internal.text;

import dev.homeward.solver.internal.Envelope;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * Walks through a text in UTF-8 and counts its lines, which end in LF, CRLF or CR.
 *
 * <p>It reads no further than it must, so a pipe's lines are handed on as they come, and its memory is bounded.
 */
public final class TextScanner implements Closeable {
    public static final int END = -1;

    /** How far {@link #peek} can look. */
    public static final int LOOKAHEAD = 1 << 16;

    /** Past this much without anything usable, the input is taken for an endless line or a compression bomb. */
    private static final long MAX_BARREN_BYTES = 1 << 30;

    private final InputStream in;
    private final byte[] buffer = new byte[LOOKAHEAD];
    private int position;
    private int limit;
    private long line = 1;
    private boolean afterCarriageReturn;
    private boolean ended;
    private long barrenBytes;

    /** Reads plain or gzip-compressed text in UTF-8, UTF-16 or UTF-32. */
    public TextScanner(InputStream raw) throws IOException {
        try {
            in = Decoding.toUtf8(raw);
        } catch (EOFException | ZipException e) {
            throw damagedGzip(e);
        }
    }

    /** The number of the line that the next byte is on, from 1. */
    public long line() {
        return line;
    }

    /** Tells the scanner that the input has just yielded something usable. */
    public void noteProgress() {
        barrenBytes = 0;
    }

    /** The byte so many places ahead, or {@link #END}. */
    public int peek(int ahead) throws IOException {
        while (position + ahead >= limit) {
            if (ahead >= LOOKAHEAD || !fill()) {
                return END;
            }
        }
        return buffer[position + ahead] & 0xff;
    }

    /** The next byte, or {@link #END}. */
    public int read() throws IOException {
        int next = peek(0);
        if (next != END) {
            position++;
            if (next == '\r' || (next == '\n' && !afterCarriageReturn)) {
                line++;
            }
            afterCarriageReturn = next == '\r';
        }
        return next;
    }

    /** Skips white space, byte-order marks and comments. Returns whether anything follows. */
    public boolean skipToContent() throws IOException {
        while (true) {
            int next = peek(0);
            if (isSpace(next)) {
                read();
            } else if (next == 0xef && peek(1) == 0xbb && peek(2) == 0xbf) {
                position += 3;
            } else if (next == 0xc2 && peek(1) == 0xa0) {
                position += 2;
            } else if (!skipComment()) {
                return next != END;
            }
        }
    }

    /** Skips a comment that starts here, if one does: #, % or // to the end of the line, or a C block. */
    public boolean skipComment() throws IOException {
        int next = peek(0);
        if (next == '#' || next == '%' || (next == '/' && peek(1) == '/')) {
            for (int span = spanOfLine(); span > 0; span = spanOfLine()) {
                position += span;
            }
            return true;
        }
        int length = next == '/' && peek(1) == '*' ? blockCommentLength() : 0;
        for (int i = 0; i < length; i++) {
            read();
        }
        return length > 0;
    }

    /** 0 if it is never closed: then it is no comment, and must not swallow the file. */
    private int blockCommentLength() throws IOException {
        for (int ahead = 2; peek(ahead) != END; ahead++) {
            if (peek(ahead) == '*' && peek(ahead + 1) == '/') {
                return ahead + 2;
            }
        }
        return 0;
    }

    /** The next line that has content, or null. One that is too long is cut to {@code maxBytes + 1} bytes. */
    public @Nullable Envelope readLine(int maxBytes) throws IOException {
        return skipToContent() ? readRestOfLine(maxBytes) : null;
    }

    /** From here up to the line break, which stays unread. It is cut as in {@link #readLine}. */
    public Envelope readRestOfLine(int maxBytes) throws IOException {
        ByteArrayOutputStream kept = new ByteArrayOutputStream(0);
        for (int length = spanOfLine(); length > 0; length = spanOfLine()) {
            kept.write(buffer, position, Math.min(length, maxBytes + 1 - kept.size()));
            position += length;
        }
        return new Envelope(0, line, kept.toByteArray());
    }

    /** How many of the buffered bytes belong to the current line; 0 at its end. */
    private int spanOfLine() throws IOException {
        if (peek(0) == END) {
            return 0;
        }
        afterCarriageReturn = false;
        int end = position;
        while (end < limit && buffer[end] != '\n' && buffer[end] != '\r') {
            end++;
        }
        return end - position;
    }

    /** Ctrl-Z, which ends DOS files, counts as white space. */
    public static boolean isSpace(int character) {
        return character == ' ' || (character >= '\t' && character <= '\r') || character == 0x1a;
    }

    private boolean fill() throws IOException {
        if (ended) {
            return false;
        }
        if (barrenBytes > MAX_BARREN_BYTES) {
            throw new IOException("gave up at line " + line + " after the limit of 1 GiB without a usable line;"
                    + " a line may have 64 KiB");
        }
        System.arraycopy(buffer, position, buffer, 0, limit - position);
        limit -= position;
        position = 0;
        try {
            int count = in.read(buffer, limit, buffer.length - limit);
            limit += Math.max(count, 0);
            barrenBytes += Math.max(count, 0);
            ended = count < 0;
            return !ended;
        } catch (EOFException | ZipException e) {
            throw damagedGzip(e);
        }
    }

    private static IOException damagedGzip(IOException cause) {
        return new IOException("its gzip data is " + (cause instanceof EOFException ? "cut short" : "damaged"), cause);
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
