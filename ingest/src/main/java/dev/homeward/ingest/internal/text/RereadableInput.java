package dev.homeward.ingest.internal.text;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A file that is read twice, even if it is a pipe: then the first reading leaves a temporary copy for the second. */
public final class RereadableInput implements Closeable {
    private final String pathOrDash;
    private @Nullable FileChannel copy;

    public RereadableInput(String pathOrDash) {
        this.pathOrDash = pathOrDash;
    }

    public NamedInput open() throws IOException {
        String name = NamedInput.nameOf(pathOrDash);
        if (copy != null) {
            return new NamedInput(name, Channels.newInputStream(copy.position(0)), copy.size());
        }
        NamedInput original = NamedInput.open(pathOrDash);
        if (isRegularFile()) {
            return original;
        }
        copy = Scratch.open();
        return new NamedInput(name, tee(original, Scratch.writeTo(copy)), 0);
    }

    /** The most bytes that its text can have, as far as can be told without reading it all. */
    public long mostBytes() throws IOException {
        if (!isRegularFile()) {
            return Long.MAX_VALUE;
        }
        try (InputStream bytes = new BufferedInputStream(NamedInput.open(pathOrDash))) {
            return Decoding.isGzip(bytes) ? Long.MAX_VALUE : Files.size(Path.of(pathOrDash));
        }
    }

    private boolean isRegularFile() {
        return !pathOrDash.equals("-") && Files.isRegularFile(Path.of(pathOrDash));
    }

    private static InputStream tee(InputStream source, OutputStream sink) {
        return new FilterInputStream(source) {
            @Override
            public int read(byte[] target, int offset, int length) throws IOException {
                int count = in.read(target, offset, length);
                sink.write(target, offset, Math.max(count, 0));
                return count;
            }
        };
    }

    @Override
    public void close() throws IOException {
        if (copy != null) {
            copy.close();
        }
    }
}
