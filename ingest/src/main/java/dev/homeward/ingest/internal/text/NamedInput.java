package dev.homeward.ingest.internal.text;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** The bytes of a file that a user named, where "-" is standard input. It knows how far it has been read. */
public final class NamedInput extends FilterInputStream {
    private final String name;
    private final long size;
    private long consumed;

    /** {@code size} is 0 if it is not known. */
    public NamedInput(String name, InputStream bytes, long size) {
        super(bytes);
        this.name = name;
        this.size = size;
    }

    public static NamedInput open(String pathOrDash) throws IOException {
        if (pathOrDash.equals("-")) {
            return new NamedInput(nameOf(pathOrDash), System.in, 0);
        }
        Path path = Path.of(pathOrDash);
        if (Files.isDirectory(path)) {
            throw new IOException("cannot read " + path + ": it is a folder");
        }
        try {
            return new NamedInput(pathOrDash, Files.newInputStream(path), Files.size(path));
        } catch (NoSuchFileException e) {
            throw new IOException("cannot read " + path + ": there is no such file", e);
        } catch (AccessDeniedException e) {
            throw new IOException("cannot read " + path + ": permission denied", e);
        }
    }

    static String nameOf(String pathOrDash) {
        return pathOrDash.equals("-") ? "standard input" : pathOrDash;
    }

    /** From 0 to 1, or NaN for a pipe. */
    public double progress() {
        return size > 0 ? Math.min(1, (double) consumed / size) : Double.NaN;
    }

    /** The failure, with the file's name in its message. */
    public IOException blame(IOException failure) {
        return new IOException("cannot read " + name + ": " + failure.getMessage(), failure);
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
        int count = in.read(target, offset, length);
        consumed += Math.max(count, 0);
        return count;
    }

    /** The stream of a named pipe fails when it is asked. */
    @Override
    public int available() {
        return 0;
    }
}
