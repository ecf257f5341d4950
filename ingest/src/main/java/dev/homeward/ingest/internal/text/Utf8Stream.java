package dev.homeward.ingest.internal.text;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.StandardCharsets;

/** A reader's characters as UTF-8. */
final class Utf8Stream extends InputStream {
    private final Reader reader;
    private final char[] characters = new char[1 << 14];
    private ByteBuffer encoded = ByteBuffer.allocate(0);

    Utf8Stream(Reader reader) {
        this.reader = reader;
    }

    @Override
    public int read() throws IOException {
        return fill() ? encoded.get() & 0xff : -1;
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
        if (!fill()) {
            return -1;
        }
        int count = Math.min(length, encoded.remaining());
        encoded.get(target, offset, count);
        return count;
    }

    private boolean fill() throws IOException {
        if (encoded.hasRemaining()) {
            return true;
        }
        // One place stays free, so that a surrogate pair is never split.
        int count = reader.read(characters, 0, characters.length - 1);
        if (count < 0) {
            return false;
        }
        if (Character.isHighSurrogate(characters[count - 1]) && reader.read(characters, count, 1) > 0) {
            count++;
        }
        encoded = StandardCharsets.UTF_8.encode(CharBuffer.wrap(characters, 0, count));
        return true;
    }

    @Override
    public void close() throws IOException {
        reader.close();
    }
}
