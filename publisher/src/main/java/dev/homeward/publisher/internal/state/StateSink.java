package dev.homeward.publisher.internal.state;

import org.jspecify.annotations.Nullable;

/** Takes the records of one partition of the state topic. */
@FunctionalInterface
public interface StateSink {
    /** A null value is a tombstone. */
    void put(String key, byte @Nullable [] value);
}
