package dev.homeward.solver.internal.saved;

import java.nio.ByteBuffer;
import java.util.stream.IntStream;

/**
 * Rewrites the body of a snapshot of version 1, which had no tags, as sections. The numbers here are those of both
 * formats as they were released, and must not follow the classes that write today's.
 */
final class Version1 {
    private static final int POSE_NUMBERS = 13;
    private static final int ROW_NUMBERS = 12;
    private static final int HOMING = 2;
    private static final int FIRST_KIND_TAG = 2;

    /** The terms of a motion's row, which lay as they do now: turn, distance and offset. */
    private static final int MOTION_TERMS = 1 | 2 | 4;

    /** Homing had its bearing where a motion has its offset, and nothing after it. */
    private static final int HOMING_TERMS = 1 | 2 | 8;

    private static final int HOMING_NUMBERS = 8;

    private static final int STRAIN_BYTES = 7 * Long.BYTES;

    private static final int FIXED = 1;
    private static final int SURVEYED = 2;
    private static final int RETIRED = 4;
    private static final int DECLARED = 8;
    private static final int DISPUTED = 32;
    private static final int ASSUMED = 512;

    private final ByteBuffer in;

    private Version1(ByteBuffer in) {
        this.in = in;
    }

    static ByteBuffer toSections(ByteBuffer in) {
        Version1 old = new Version1(in);
        SavedOutput out = new SavedOutput(in.remaining() + 512);
        out.section(Section.OPTIONS, old::options);
        out.section(Section.COUNTERS, section -> section.copy(in, 2 * Long.BYTES));
        out.section(Section.ROBOTS, old::robots);
        out.section(Section.VARIABLES, old::poses);
        out.section(Section.MEASUREMENTS, old::measurements);
        ByteBuffer totals = in.slice();
        out.section(Section.TOTALS, section -> section.copy(in, 5 * Long.BYTES));
        out.section(Section.HISTORY, section -> section.copy(in, Integer.BYTES));
        ByteBuffer corrector = in.slice();
        out.section(Section.CORRECTOR, old::corrector);
        out.section(Section.REVIEWS, section -> reviews(totals, corrector, section));
        out.section(Section.WAITING, section -> section.copy(in, in.remaining()));
        return ByteBuffer.wrap(out.toByteArray());
    }

    private void options(SavedOutput out) {
        out.copy(in, 2 * Integer.BYTES);
        out.writeText(Saved.readText(in));
        out.writeText(Saved.readText(in));
        out.copy(in, 2 * Double.BYTES + Integer.BYTES + 2);
        out.writeBoolean(false); // No covariance.
    }

    private void robots(SavedOutput out) {
        for (int left = copyCount(out); left > 0; left--) {
            out.writeText(Saved.readText(in));
            out.copy(in, 2 * Long.BYTES);
        }
    }

    /**
     * Version 1 held its retired poses still, and had forgotten what tied them to the first pose. So they stay fixed.
     * Like an origin that no event declared, they let go when a map without surveyed poses is tied to the world.
     */
    private void poses(SavedOutput out) {
        int count = copyCount(out);
        int flagsAt = Integer.BYTES + 2 * Long.BYTES;
        int poseBytes = flagsAt + Integer.BYTES + POSE_NUMBERS * Double.BYTES;
        boolean anySurveyed = IntStream.range(0, count)
                .anyMatch(pose -> (in.getInt(in.position() + pose * poseBytes + flagsAt) & SURVEYED) != 0);
        for (int pose = 0; pose < count; pose++) {
            out.copy(in, flagsAt);
            int flags = in.getInt() & ~DISPUTED;
            boolean standsIn = (flags & RETIRED) != 0 || (flags & (FIXED | DECLARED)) == FIXED;
            out.writeInt(standsIn ? flags | FIXED | (anySurveyed ? 0 : ASSUMED) : flags);
            out.copy(in, POSE_NUMBERS * Double.BYTES);
        }
    }

    private void measurements(SavedOutput out) {
        for (int left = copyCount(out); left > 0; left--) {
            out.copy(in, 2 * Integer.BYTES);
            int kind = in.get();
            out.writeByte(FIRST_KIND_TAG + kind);
            out.copy(in, 1 + Long.BYTES + Float.BYTES);
            out.writeByte(kind == HOMING ? HOMING_TERMS : MOTION_TERMS);
            int numbers = kind == HOMING ? HOMING_NUMBERS : ROW_NUMBERS;
            out.copy(in, numbers * Double.BYTES);
            in.position(in.position() + (ROW_NUMBERS - numbers) * Double.BYTES);
        }
    }

    private void corrector(SavedOutput out) {
        out.copy(in, STRAIN_BYTES);
        in.getLong();
        out.copy(in, 2);
        out.writeBytes(Saved.readBytes(in));
        out.writeLong(0); // No failed solves, and no wait.
    }

    /** The readings at the last audit, and a watch for misfits that starts from the present cost. */
    private static void reviews(ByteBuffer totals, ByteBuffer corrector, SavedOutput out) {
        out.writeLong(corrector.getLong(STRAIN_BYTES));
        out.writeDouble(totals.getDouble(Double.BYTES) + totals.getDouble(3 * Double.BYTES));
        out.writeLong(totals.getLong(4 * Double.BYTES));
        out.writeDouble(0);
        out.writeInt(0);
        out.writeBoolean(false);
    }

    private int copyCount(SavedOutput out) {
        int count = Saved.count(in, 1);
        out.writeInt(count);
        return count;
    }
}
