package dev.homeward.worker.internal;

import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/** Runs a {@link WorkerLoop} as a worker verticle. The thread goes back to Vert.x between steps. */
final class LoopVerticle extends VerticleBase {
    private final WorkerLoop loop;
    private final Consumer<Throwable> onFailure;
    private final BooleanSupplier brokerReachable;
    private boolean running;
    private boolean stopping;
    private @Nullable Thread busyThread;

    LoopVerticle(WorkerLoop loop, Consumer<Throwable> onFailure, BooleanSupplier brokerReachable) {
        this.loop = loop;
        this.onFailure = onFailure;
        this.brokerReachable = brokerReachable;
    }

    @Override
    public Future<?> start() {
        running = true;
        queueStep();
        return Future.succeededFuture();
    }

    private synchronized void queueStep() {
        if (!stopping) {
            context.runOnContext(ignored -> step());
        }
    }

    /** From any thread, before undeploying: a step queued behind the stop would find its thread pool closed. */
    synchronized void queueNoMoreSteps() {
        stopping = true;
    }

    private void step() {
        if (!running) {
            return;
        }
        try {
            interruptibly(loop::step);
            queueStep();
        } catch (InterruptException stopping) {
            loop.forgetMaps();
        } catch (RuntimeException | Error failure) {
            running = false;
            try {
                loop.close(false); // First, because after an OutOfMemoryError it makes room to report one.
            } finally {
                onFailure.accept(failure);
            }
        }
    }

    @Override
    public Future<?> stop() {
        if (running) {
            running = false;
            try {
                if (brokerReachable.getAsBoolean()) {
                    interruptibly(loop::compactState);
                }
            } finally {
                loop.close(brokerReachable.getAsBoolean());
            }
        }
        return Future.succeededFuture();
    }

    /** From any thread, while stopping: ends a wait for a broker that does not answer. */
    synchronized void interrupt() {
        if (busyThread != null) {
            busyThread.interrupt();
        }
    }

    private void interruptibly(Runnable work) {
        synchronized (this) {
            busyThread = Thread.currentThread();
        }
        try {
            work.run();
        } finally {
            synchronized (this) {
                busyThread = null;
                Thread.interrupted(); // The thread is Vert.x's, and goes back without the flag.
            }
        }
    }
}
