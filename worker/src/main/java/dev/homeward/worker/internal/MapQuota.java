package dev.homeward.worker.internal;

import java.util.concurrent.atomic.AtomicInteger;

/** The limit on maps, shared by a worker's loops. */
final class MapQuota {
    private final int limit;
    private final AtomicInteger held = new AtomicInteger();

    MapQuota(int limit) {
        this.limit = limit;
    }

    int limit() {
        return limit;
    }

    boolean tryTake() {
        return held.getAndUpdate(count -> count < limit ? count + 1 : count) < limit;
    }

    /** For a map that exists already: a restore is never refused. */
    void take() {
        held.incrementAndGet();
    }

    void release(int maps) {
        held.addAndGet(-maps);
    }
}
