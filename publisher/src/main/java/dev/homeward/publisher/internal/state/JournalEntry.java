package dev.homeward.publisher.internal.state;

import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.Update;
import dev.homeward.solver.internal.Source;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * One batch, saved as its inputs: the estimator is deterministic, so solving them again gives the same map.
 *
 * @param fingerprint of the update that was published, to notice when another version solves the batch differently
 */
public record JournalEntry(long fingerprint, List<Source> inputs) {
    private static final int INPUT_HEADER_BYTES = Integer.BYTES + Long.BYTES + Integer.BYTES;
    private static final long ODD_MULTIPLIER = 0x9E3779B97F4A7C15L;

    /** A hash of everything in an update that a consumer keeps. */
    public static long fingerprintOf(Update update) {
        long hash = mix(update.seq(), update.events());
        for (PoseEstimate pose : update.poses()) {
            hash = mix(hash, pose.robot().hashCode());
            hash = mix(hash, pose.id());
            hash = mix(hash, Double.doubleToLongBits(pose.x()));
            hash = mix(hash, Double.doubleToLongBits(pose.y()));
            hash = mix(hash, Double.doubleToLongBits(pose.theta()));
        }
        return hash;
    }

    private static long mix(long hash, long value) {
        return Long.rotateLeft(hash * ODD_MULTIPLIER, 31) ^ value;
    }

    int size() {
        int size = Long.BYTES + Integer.BYTES;
        for (Source input : inputs) {
            size += INPUT_HEADER_BYTES + input.bytes().length;
        }
        return size;
    }

    byte[] toBytes() {
        ByteBuffer out = ByteBuffer.allocate(size()).putLong(fingerprint).putInt(inputs.size());
        for (Source input : inputs) {
            out.putInt(input.partition()).putLong(input.position());
            out.putInt(input.bytes().length).put(input.bytes());
        }
        return out.array();
    }

    static JournalEntry read(ByteBuffer in) {
        long fingerprint = in.getLong();
        List<Source> inputs = new ArrayList<>();
        for (int left = StateFormat.count(in, INPUT_HEADER_BYTES); left > 0; left--) {
            inputs.add(new Source(in.getInt(), in.getLong(), StateFormat.bytes(in)));
        }
        return new JournalEntry(fingerprint, inputs);
    }
}
