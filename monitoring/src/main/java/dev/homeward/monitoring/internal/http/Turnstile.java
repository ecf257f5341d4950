package dev.homeward.monitoring.internal.http;

import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.ext.web.RoutingContext;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Function;

/**
 * Lets a few requests through at a time, and has the others wait their turn. An answer can take megabytes until its
 * client has read it, so this bounds the memory that slow clients can hold. Only for the server's event loop.
 */
final class Turnstile {
    static final int AT_A_TIME = 4;
    private static final int WAITING = 1_000;

    private final Queue<Turn> waiting = new ArrayDeque<>();
    private int inside;

    private record Turn(RoutingContext context, Function<RoutingContext, Future<Void>> answer) {}

    /** @param answer its future ends the turn */
    Handler<RoutingContext> guard(Function<RoutingContext, Future<Void>> answer) {
        return context -> {
            if (waiting.size() == WAITING) {
                context.fail(new HttpError(503, "Too many requests are waiting. Try again shortly."));
                return;
            }
            waiting.add(new Turn(context, answer));
            admit();
        };
    }

    private void admit() {
        while (inside < AT_A_TIME && !waiting.isEmpty()) {
            Turn turn = waiting.remove();
            if (!turn.context().response().closed()) {
                inside++;
                Future.succeededFuture(turn.context())
                        .compose(turn.answer())
                        .onFailure(turn.context()::fail)
                        .onComplete(result -> turn.context().vertx().runOnContext(next -> leave()));
            }
        }
    }

    private void leave() {
        inside--;
        admit();
    }
}
