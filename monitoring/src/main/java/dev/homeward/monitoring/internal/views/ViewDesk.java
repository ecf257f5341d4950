package dev.homeward.monitoring.internal.views;

import dev.homeward.solver.internal.MapView;
import io.micrometer.core.instrument.Clock;
import java.time.Duration;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Where orders for copies of maps wait for the one thread that may read those maps. However many clients ask, they get
 * 2 % of that thread's time.
 */
public final class ViewDesk {
    private final Clock clock;
    private final TimeBudget budget;
    private final Queue<Order> orders = new ConcurrentLinkedQueue<>();

    record Order(String map, CompletableFuture<Optional<MapView>> view) {}

    ViewDesk(Clock clock) {
        this.clock = clock;
        budget = new TimeBudget(clock, 50, Duration.ofSeconds(1));
    }

    void place(Order order) {
        // Without this, a stuck loop's expired orders would pile up.
        orders.removeIf(earlier -> earlier.view().isDone());
        orders.add(order);
    }

    /** Only for the thread that owns the maps. */
    public void serve(Function<String, @Nullable MapView> viewOf) {
        while (!orders.isEmpty() && budget.nanosToWait() == 0) {
            Order order = orders.poll();
            if (order != null && !order.view().isDone()) {
                long start = clock.monotonicTime();
                fill(order, viewOf);
                budget.chargeSince(start);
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
