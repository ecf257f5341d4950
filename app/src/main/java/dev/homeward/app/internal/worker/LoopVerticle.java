package dev.homeward.app.internal.worker;

import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** Runs a {@link WorkerLoop} as a worker verticle. The thread goes back to Vert.x between steps. */
final class LoopVerticle extends VerticleBase {
    private final WorkerLoop loop;
    private final Consumer<Throwable> onFailure;
    private final BooleanSupplier brokerReachable;
    private boolean running;

    LoopVerticle(WorkerLoop loop, Consumer<Throwable> onFailure, BooleanSupplier brokerReachable) {
        this.loop = loop;
        this.onFailure = onFailure;
        this.brokerReachable = brokerReachable;
    }

    @Override
    public Future<?> start() {
        running = true;
        context.runOnContext(ignored -> step());
        return Future.succeededFuture();
    }

    private void step() {
        if (!running) {
            return;
        }
        try {
            loop.step();
            context.runOnContext(ignored -> step());
        } catch (RuntimeException | Error failure) {
            running = false;
            try {
                loop.close(); // First, because after an OutOfMemoryError it makes room to report one.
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
                    loop.compactState();
                }
            } finally {
                loop.close();
            }
        }
        return Future.succeededFuture();
    }
}
