package dev.homeward.worker.internal;

import dev.homeward.ingest.internal.kafka.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** Time that passes only when a test says so, or when the loop waits. */
final class ManualClock implements Clock {
    private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");

    private final AtomicLong nanos = new AtomicLong();
    private final List<Duration> sleeps = new ArrayList<>();

    void advance(Duration time) {
        nanos.addAndGet(time.toNanos());
    }

    List<Duration> sleeps() {
        return sleeps;
    }

    private Runnable atNextReading = () -> {};

    /** Lets a test act in the middle of work that times itself. */
    void atNextReading(Runnable action) {
        atNextReading = action;
    }

    @Override
    public long nanos() {
        Runnable action = atNextReading;
        atNextReading = () -> {};
        action.run();
        return nanos.get();
    }

    @Override
    public long epochMillis() {
        return START.plusNanos(nanos()).toEpochMilli();
    }

    @Override
    public void sleep(Duration time) {
        sleeps.add(time);
        advance(time);
    }
}
