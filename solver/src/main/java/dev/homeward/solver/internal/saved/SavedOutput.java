package dev.homeward.solver.internal.saved;

import dev.homeward.solver.Pose2;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.function.Consumer;

/** Saved state being written: a big-endian buffer that grows. {@link Saved} reads what has a length. */
public final class SavedOutput {
    private ByteBuffer buffer;

    public SavedOutput(int expectedBytes) {
        buffer = ByteBuffer.allocate(expectedBytes);
    }

    public void section(Section section, Consumer<SavedOutput> content) {
        writeInt(section.tag);
        writeInt(0);
        int start = buffer.position();
        content.accept(this);
        buffer.putInt(start - Integer.BYTES, buffer.position() - start);
    }

    /** Moves bytes over as they are. */
    void copy(ByteBuffer in, int length) {
        room(length).put(in.slice(in.position(), length));
        in.position(in.position() + length);
    }

    public void writeBoolean(boolean value) {
        writeByte(value ? 1 : 0);
    }

    public void writeByte(int value) {
        room(1).put((byte) value);
    }

    public void writeInt(int value) {
        room(Integer.BYTES).putInt(value);
    }

    public void writeLong(long value) {
        room(Long.BYTES).putLong(value);
    }

    public void writeFloat(float value) {
        writeInt(Float.floatToIntBits(value));
    }

    /** Machines differ in the bits of a NaN; here there is only one. */
    public void writeDouble(double value) {
        writeLong(Double.doubleToLongBits(value));
    }

    public void writePose(Pose2 pose) {
        writeDouble(pose.x());
        writeDouble(pose.y());
        writeDouble(pose.theta());
    }

    public void writeBytes(byte[] bytes) {
        writeInt(bytes.length);
        room(bytes.length).put(bytes);
    }

    public void writeText(String text) {
        writeBytes(text.getBytes(StandardCharsets.UTF_8));
    }

    @SuppressWarnings("ByteBufferBackingArray") // It is allocated here, so the array is all of it.
    public byte[] toByteArray() {
        return Arrays.copyOf(buffer.array(), buffer.position());
    }

    private ByteBuffer room(int bytes) {
        if (buffer.remaining() < bytes) {
            int needed = Math.addExact(buffer.position(), bytes);
            buffer = ByteBuffer.allocate(Math.max(needed, needed + needed / 2)).put(buffer.flip());
        }
        return buffer;
    }
}
