package dev.homeward.app.internal.live;

import dev.homeward.app.internal.cli.CommandFailure;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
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

    private final CompletableFuture<Boolean> requested = new CompletableFuture<>();

    private StopSignal() {}

    /** The command gets a thread of its own, so that an interrupt never lands in the middle of a call to Kafka. */
    static int around(Command command) throws IOException {
        StopSignal stop = new StopSignal();
        FutureTask<Integer> task = new FutureTask<>(() -> command.run(stop));
        Thread hook = new Thread(() -> stop.onSignal(task), "homeward-stop");
        Runtime.getRuntime().addShutdownHook(hook);
        new Thread(task, "homeward-command").start();
        try {
            return stop.resultOf(task);
        } finally {
            try {
                Runtime.getRuntime().removeShutdownHook(hook);
            } catch (IllegalStateException shuttingDown) {
                // The hook is running, and ends the JVM.
            }
        }
    }

    private int resultOf(FutureTask<Integer> task) throws IOException {
        try {
            return task.get();
        } catch (InterruptedException e) {
            requested.complete(true);
            return resultOf(task);
        } catch (ExecutionException e) {
            if (e.getCause() instanceof IOException cause) {
                throw cause;
            }
            if (e.getCause() instanceof Error cause) {
                throw cause;
            }
            throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
        }
    }

    private void onSignal(FutureTask<Integer> task) {
        requested.complete(true);
        try {
            Runtime.getRuntime().halt(task.get(FINISH_WITHIN.toMillis(), TimeUnit.MILLISECONDS));
        } catch (InterruptedException | ExecutionException | TimeoutException e) {
            // The command did not finish, so the signal's own status stands.
        }
    }

    /** From then on, the other methods throw a {@link CommandFailure} with that reason. */
    @SuppressWarnings("FutureReturnValueIgnored") // The callback cannot fail.
    void failWith(CompletableFuture<String> reason) {
        reason.thenAccept(text -> requested.completeExceptionally(new CommandFailure(text)));
    }

    boolean isRequested() {
        try {
            return requested.getNow(false);
        } catch (CompletionException e) {
            throw e.getCause() instanceof CommandFailure failure ? failure : e;
        }
    }

    void await() {
        awaitUnless(() -> false);
    }

    /** Returns whether the condition came first. */
    boolean awaitUnless(BooleanSupplier condition) {
        while (!isRequested()) {
            if (condition.getAsBoolean()) {
                return true;
            }
            LockSupport.parkNanos(CHECK_INTERVAL.toNanos());
        }
        return false;
    }
}
