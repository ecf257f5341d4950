package dev.homeward.solver.internal;

import org.jspecify.annotations.Nullable;

/**
 * Where an input came from, and its bytes. It stays with an event that waits, so that a late rejection is complete.
 *
 * @param partition the Kafka partition, or 0 for a file
 * @param position the Kafka offset, or the line of a file
 * @param bytes the input as it arrived; shared, never changed
 * @param datum the one that a prior names in those bytes. It is not saved, as a prior is converted before it can wait
 */
@SuppressWarnings("ArrayRecordComponent") // Envelopes are not compared, and a copy per event would be waste.
public record Envelope(
        int partition,
        long position,
        byte[] bytes,
        @Nullable GeoOrigin datum) {
    /** For events that a program made itself. */
    public static final Envelope NONE = new Envelope(0, 0, new byte[0]);

    public Envelope(int partition, long position, byte[] bytes) {
        this(partition, position, bytes, null);
    }

    public Envelope withDatum(GeoOrigin named) {
        return new Envelope(partition, position, bytes, named);
    }
}
