package dev.homeward.app.internal.live;

import dev.homeward.app.internal.cli.CommandFailure;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;

/**
 * Tells a command to finish: on Ctrl-C or SIGTERM, when its thread is interrupted, or when its worker has failed. The
 * JVM waits for it, and exits with its status rather than the signal's.
 */
final class StopSignal {
    private static final Duration FINISH_WITHIN = Duration.ofSeconds(45);
    private static final Duration CHECK_INTERVAL = Duration.ofMillis(20);

    @FunctionalInterface
    interface Command {
        int run(StopSignal stop) throws IOException;
    }

    private final CompletableFuture<Void> requested = new CompletableFuture<>();

    private StopSignal() {}

    static int around(Command command) throws IOException {
        StopSignal stop = new StopSignal();
        CompletableFuture<Integer> status = new CompletableFuture<>();
        Thread hook = new Thread(() -> stop.onSignal(status), "homeward-stop");
        Runtime.getRuntime().addShutdownHook(hook);
        try {
            int result = command.run(stop);
            status.complete(result);
            return result;
        } finally {
            status.cancel(false);
            try {
                Runtime.getRuntime().removeShutdownHook(hook);
            } catch (IllegalStateException shuttingDown) {
                // The hook is running, and ends the JVM.
            }
        }
    }

    private void onSignal(CompletableFuture<Integer> status) {
        requested.complete(null);
        status.orTimeout(FINISH_WITHIN.toMillis(), TimeUnit.MILLISECONDS)
                .thenAccept(Runtime.getRuntime()::halt)
                .exceptionally(failed -> null)
                .join();
    }

    /** From then on, the other methods throw a {@link CommandFailure} with that reason. */
    @SuppressWarnings("FutureReturnValueIgnored") // The callback cannot fail.
    void failWith(CompletableFuture<String> reason) {
        reason.thenAccept(text -> requested.completeExceptionally(new CommandFailure(text)));
    }

    boolean isRequested() {
        return isRequestedWithin(Duration.ZERO);
    }

    void await() {
        awaitUnless(() -> false);
    }

    /** Returns whether the condition came first. */
    boolean awaitUnless(BooleanSupplier condition) {
        while (!condition.getAsBoolean()) {
            if (isRequestedWithin(CHECK_INTERVAL)) {
                return false;
            }
        }
        return true;
    }

    private boolean isRequestedWithin(Duration wait) {
        if (Thread.interrupted()) {
            requested.complete(null);
        }
        try {
            if (wait.isZero() && !requested.isDone()) {
                return false;
            }
            requested.get(wait.toNanos(), TimeUnit.NANOSECONDS);
            return true;
        } catch (TimeoutException e) {
            return false;
        } catch (InterruptedException e) {
            requested.complete(null); // The flag stays cleared, so that closing down is not cut short.
            return true;
        } catch (ExecutionException e) {
            throw new CommandFailure(
                    String.valueOf(e.getCause() == null ? e : e.getCause().getMessage()), e);
        }
    }
}
