package dev.homeward.ingest.internal.text;

import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;

/** A temporary file that goes when it is closed. Its failures name it, as they would otherwise be blamed on the input. */
public final class Scratch {
    private Scratch() {}

    public static FileChannel open() throws IOException {
        try {
            return FileChannel.open(
                    Files.createTempFile("homeward-input", ".tmp"),
                    StandardOpenOption.READ,
                    StandardOpenOption.WRITE,
                    StandardOpenOption.DELETE_ON_CLOSE);
        } catch (IOException e) {
            throw blame(e);
        }
    }

    public static OutputStream writeTo(FileChannel file) {
        return new FilterOutputStream(Channels.newOutputStream(file)) {
            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                try {
                    out.write(bytes, offset, length);
                } catch (IOException e) {
                    throw blame(e);
                }
            }
        };
    }

    private static IOException blame(IOException failure) {
        return new IOException(
                "a temporary file in " + System.getProperty("java.io.tmpdir") + " cannot be written: "
                        + failure.getMessage(),
                failure);
    }
}
