package dev.homeward.monitoring.internal.views;

import dev.homeward.solver.internal.report.MapView;
import io.micrometer.core.instrument.Clock;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Where orders for copies of maps wait for the one thread that may read those maps.
 *
 * <p>That thread earns copying time at a fiftieth of the time that passes, and copies only while it has some left. So
 * however many clients ask, they get 2 % of it.
 */
public final class ViewDesk {
    private static final int ELAPSED_PER_COPYING_TIME = 50;

    /** How much unused time counts: a second earns 20 ms, so that a download need not wait behind a page. */
    private static final long LONGEST_SAVING_NANOS = 1_000_000_000;

    private final Clock clock;
    private final Queue<Order> orders = new ConcurrentLinkedQueue<>();
    private long paidOffAtNanos;

    record Order(String map, CompletableFuture<Optional<MapView>> view) {}

    ViewDesk(Clock clock) {
        this.clock = clock;
        paidOffAtNanos = clock.monotonicTime() - LONGEST_SAVING_NANOS;
    }

    void place(Order order) {
        // Without this, a stuck loop's expired orders would pile up.
        orders.removeIf(earlier -> earlier.view().isDone());
        orders.add(order);
    }

    /** Only for the thread that owns the maps. */
    public void serve(Function<String, @Nullable MapView> viewOf) {
        while (!orders.isEmpty()) {
            long start = clock.monotonicTime();
            if (start - paidOffAtNanos < 0) {
                return;
            }
            Order order = orders.poll();
            if (order != null && !order.view().isDone()) {
                fill(order, viewOf);
                long saved = Math.min(start - paidOffAtNanos, LONGEST_SAVING_NANOS);
                paidOffAtNanos = start - saved + (clock.monotonicTime() - start) * ELAPSED_PER_COPYING_TIME;
            }
        }
    }

    private static void fill(Order order, Function<String, @Nullable MapView> viewOf) {
        try {
            order.view().complete(Optional.ofNullable(viewOf.apply(order.map())));
        } catch (RuntimeException e) {
            // Looking at a map must never stop the loop that solves it.
            order.view().completeExceptionally(e);
        }
    }
}
