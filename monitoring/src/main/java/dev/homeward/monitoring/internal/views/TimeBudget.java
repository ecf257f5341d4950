package dev.homeward.monitoring.internal.views;

import io.micrometer.core.instrument.Clock;
import java.time.Duration;

/** Holds one thread's work for onlookers to a share of its time. Only that thread may use it. */
public final class TimeBudget {
    /** A garbage collection in the midst of the work is charged too, and must not shut clients out for long. */
    private static final long LONGEST_WAIT_NANOS = 5_000_000_000L;

    private final Clock clock;
    private final int elapsedPerWorked;
    private final long longestSavingNanos;
    private long paidOffAtNanos;

    /**
     * @param elapsedPerWorked 50 allows a fiftieth of the time
     * @param longestSaving how much unused time counts towards a burst of work
     */
    public TimeBudget(Clock clock, int elapsedPerWorked, Duration longestSaving) {
        this.clock = clock;
        this.elapsedPerWorked = elapsedPerWorked;
        longestSavingNanos = longestSaving.toNanos();
        paidOffAtNanos = clock.monotonicTime() - longestSavingNanos;
    }

    /** Zero if more work may start now. */
    public long nanosToWait() {
        return Math.max(0, paidOffAtNanos - clock.monotonicTime());
    }

    /** Charges the time from {@code startNanos} until now. */
    public void chargeSince(long startNanos) {
        long savedNanos = Math.min(startNanos - paidOffAtNanos, longestSavingNanos);
        long now = clock.monotonicTime();
        long owedNanos = (now - startNanos) * (elapsedPerWorked - 1) - savedNanos;
        paidOffAtNanos = now + Math.min(owedNanos, LONGEST_WAIT_NANOS);
    }
}
