package dev.homeward.monitoring.internal.http;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.ext.web.RoutingContext;

/** The ways in which a request ends. */
final class Replies {
    static final String JSON = "application/json";

    private Replies() {}

    static void send(RoutingContext context, String contentType, Buffer body) {
        if (!context.response().closed()) {
            var unused = context.response()
                    .putHeader(HttpHeaders.CONTENT_TYPE, contentType)
                    .end(body);
        }
    }

    static void error(RoutingContext context, int status, String message) {
        context.response().setStatusCode(status);
        send(context, JSON, Json.object(json -> json.writeStringField("error", message)));
    }
}
