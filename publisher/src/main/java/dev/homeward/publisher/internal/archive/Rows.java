package dev.homeward.publisher.internal.archive;

import dev.homeward.publisher.internal.disk.NamedOutput;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A growing table of 8-byte cells. The first page is on the heap, and the rest in a mapped temporary file. */
final class Rows implements Closeable {
    static final int NONE = -1;

    private static final int PAGE_ROWS = 1 << 16;

    private final int width;
    private final List<LongBuffer> pages = new ArrayList<>();
    private @Nullable FileChannel file;
    private int size;

    Rows(int width) {
        this.width = width;
    }

    int size() {
        return size;
    }

    /** Appends a row of zeros, and returns its number. */
    int add() throws IOException {
        if (size % PAGE_ROWS == 0) {
            pages.add(size == 0 ? LongBuffer.allocate(PAGE_ROWS * width) : mapPage());
        }
        size = Math.incrementExact(size);
        return size - 1;
    }

    long get(int row, int column) {
        return pages.get(row / PAGE_ROWS).get(row % PAGE_ROWS * width + column);
    }

    void set(int row, int column, long value) {
        pages.get(row / PAGE_ROWS).put(row % PAGE_ROWS * width + column, value);
    }

    double getDouble(int row, int column) {
        return Double.longBitsToDouble(get(row, column));
    }

    double[] getDoubles(int row, int firstColumn, int count) {
        double[] values = new double[count];
        Arrays.setAll(values, i -> getDouble(row, firstColumn + i));
        return values;
    }

    /** Sets neighbouring cells. */
    void setDoubles(int row, int firstColumn, double... values) {
        for (int i = 0; i < values.length; i++) {
            set(row, firstColumn + i, Double.doubleToRawLongBits(values[i]));
        }
    }

    private LongBuffer mapPage() throws IOException {
        try {
            return mapPageOfFile();
        } catch (IOException e) {
            throw NamedOutput.blame("a temporary file in " + System.getProperty("java.io.tmpdir"), e);
        }
    }

    private LongBuffer mapPageOfFile() throws IOException {
        if (file == null) {
            file = FileChannel.open(
                    Files.createTempFile("homeward-archive", ".tmp"),
                    StandardOpenOption.READ,
                    StandardOpenOption.WRITE,
                    StandardOpenOption.DELETE_ON_CLOSE);
        }
        long start = file.position();
        // Writing the page first turns a full disk into an IOException here, and not into a fault at some later store.
        ByteBuffer zeros = ByteBuffer.allocate(PAGE_ROWS);
        for (int i = 0; i < width * Long.BYTES; i++) {
            for (zeros.clear(); zeros.hasRemaining(); ) {
                file.write(zeros);
            }
        }
        return file.map(FileChannel.MapMode.READ_WRITE, start, file.position() - start)
                .order(ByteOrder.nativeOrder())
                .asLongBuffer();
    }

    @Override
    public void close() throws IOException {
        if (file != null) {
            file.close();
        }
    }
}
