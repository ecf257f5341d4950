package dev.homeward.publisher.internal.disk;

import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** A stream whose failures say what could not be written. The system's own say only why. */
public final class NamedOutput extends OutputStream {
    private interface Write {
        void run() throws IOException;
    }

    private static final int BUFFER_BYTES = 1 << 16;

    private final String name;
    private final OutputStream target;

    private NamedOutput(String name, OutputStream target) {
        this.name = name;
        this.target = target;
    }

    /** Buffered. {@code name} is what the user knows the file as. */
    public static OutputStream of(Path file, String name) throws IOException {
        try {
            return new BufferedOutputStream(new NamedOutput(name, Files.newOutputStream(file)), BUFFER_BYTES);
        } catch (IOException e) {
            throw blame(name, e);
        }
    }

    /** Not buffered. System.out would hide that the disk is full, or that the reader has gone. */
    public static OutputStream standard() {
        return new NamedOutput("standard output", new FileOutputStream(FileDescriptor.out));
    }

    public static IOException blame(Object name, IOException failure) {
        String cause = failure instanceof FileSystemException named ? named.getReason() : failure.getMessage();
        if (failure instanceof AccessDeniedException) {
            cause = "permission denied";
        } else if (failure instanceof NoSuchFileException) {
            cause = "there is no such folder";
        } else if (failure instanceof FileAlreadyExistsException inTheWay) {
            cause = "the file " + inTheWay.getFile() + " is in the way";
        }
        return new IOException("cannot write " + name + ": " + cause, failure);
    }

    @Override
    public void write(int value) throws IOException {
        attempt(() -> target.write(value));
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        attempt(() -> target.write(bytes, offset, length));
    }

    @Override
    public void flush() throws IOException {
        attempt(target::flush);
    }

    @Override
    public void close() throws IOException {
        attempt(target::close);
    }

    private void attempt(Write write) throws IOException {
        try {
            write.run();
        } catch (IOException e) {
            throw blame(name, e);
        }
    }
}
