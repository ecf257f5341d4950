package dev.homeward.solver.internal.estimator;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.internal.graph.Saved;
import dev.homeward.solver.internal.graph.SavedOutput;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.zip.CRC32C;

/**
 * The envelope of a map's saved state. Version 1, big-endian:
 *
 * <pre>
 * int      "HWMS"
 * int      version
 * options  in the order of {@link EstimatorOptions}' accessors
 * body     see {@link Estimator#snapshot()}
 * int      CRC-32C of all before it
 * </pre>
 *
 * A change to any part needs a new version, and a reader for the old one.
 */
final class Snapshot {
    private static final int MAGIC = 0x48574D53;
    private static final int VERSION = 1;

    private Snapshot() {}

    static byte[] write(EstimatorOptions options, long expectedBytes, Consumer<SavedOutput> body) {
        SavedOutput out = new SavedOutput(Math.toIntExact(expectedBytes + 512));
        out.writeInt(MAGIC);
        out.writeInt(VERSION);
        writeOptions(out, options);
        body.accept(out);
        out.writeInt(0);
        byte[] snapshot = out.toByteArray();
        ByteBuffer.wrap(snapshot).putInt(snapshot.length - Integer.BYTES, checksum(snapshot));
        return snapshot;
    }

    static <T> T read(String map, byte[] snapshot, BiFunction<EstimatorOptions, ByteBuffer, T> body) {
        String subject = "the saved state of map '" + map + "' ";
        ByteBuffer in = ByteBuffer.wrap(snapshot);
        if (snapshot.length < 3 * Integer.BYTES || in.getInt() != MAGIC) {
            throw new IllegalArgumentException(subject + "is cut short, or is not Homeward's");
        }
        int version = in.getInt();
        if (version > VERSION) {
            throw new IllegalArgumentException(subject + "has format version " + version
                    + ", but this release reads up to " + VERSION + "; use a newer release");
        }
        if (in.getInt(snapshot.length - Integer.BYTES) != checksum(snapshot)) {
            throw new IllegalArgumentException(subject + "is cut short or damaged: its checksum is wrong");
        }
        try {
            return body.apply(readOptions(in), in);
        } catch (BufferUnderflowException
                | IndexOutOfBoundsException
                | IllegalArgumentException
                | ArithmeticException e) {
            throw new IllegalArgumentException(subject + "is damaged: " + e, e);
        }
    }

    private static int checksum(byte[] snapshot) {
        CRC32C crc = new CRC32C();
        crc.update(snapshot, 0, snapshot.length - Integer.BYTES);
        return (int) crc.getValue();
    }

    private static void writeOptions(SavedOutput out, EstimatorOptions options) {
        out.writeInt(options.window());
        out.writeInt(options.history());
        out.writeText(options.method().name());
        out.writeText(options.rotationCost().name());
        out.writeDouble(options.gamma());
        out.writeDouble(options.minDistance());
        out.writeInt(options.maxIterations());
        out.writeBoolean(options.warmStart());
        out.writeBoolean(options.robust());
    }

    private static EstimatorOptions readOptions(ByteBuffer in) {
        return EstimatorOptions.defaults()
                .withWindow(in.getInt())
                .withHistory(in.getInt())
                .withMethod(EstimatorOptions.Method.valueOf(Saved.readText(in)))
                .withRotationCost(EstimatorOptions.RotationCost.valueOf(Saved.readText(in)))
                .withGamma(in.getDouble())
                .withMinDistance(in.getDouble())
                .withMaxIterations(in.getInt())
                .withWarmStart(Saved.readBoolean(in))
                .withRobust(Saved.readBoolean(in));
    }
}
