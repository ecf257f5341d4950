package dev.homeward.monitoring.internal.http;

import dev.homeward.monitoring.internal.Monitor;
import dev.homeward.monitoring.internal.meters.Timeline;
import io.vertx.core.Vertx;
import io.vertx.core.WorkerExecutor;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.List;

/** Every route, in the order in which a request meets them. */
final class Routes {
    private Routes() {}

    static Router router(
            Vertx vertx, Monitor monitor, Timeline timeline, HttpSettings settings, WorkerExecutor renderer) {
        Router router = Router.router(vertx);
        router.get("/health/live")
                .handler(context -> health(context, monitor.health().whyNotLive()));
        router.get("/health/ready")
                .handler(context -> health(context, monitor.health().whyNotReady()));
        router.route().handler(new Gate(settings));
        router.get("/metrics")
                .handler(context -> Replies.send(
                        context,
                        "text/plain; version=0.0.4; charset=utf-8",
                        Buffer.buffer(monitor.meters().scrape())));
        return router;
    }

    private static void health(RoutingContext context, List<String> reasons) {
        context.response().setStatusCode(reasons.isEmpty() ? 200 : 503);
        Replies.send(context, Replies.JSON, Json.object(json -> {
            json.writeStringField("status", reasons.isEmpty() ? "UP" : "DOWN");
            Json.strings(json, "reasons", reasons);
        }));
    }
}
