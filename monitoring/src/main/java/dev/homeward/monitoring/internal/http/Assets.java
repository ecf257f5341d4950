package dev.homeward.monitoring.internal.http;

import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The dashboard's files, straight from the class path. Vert.x's StaticHandler would unpack them to a temporary folder,
 * and would prefer files of the same name in the working directory.
 */
final class Assets {
    private static final String OWN = "/dev/homeward/monitoring/dashboard/";
    private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
    private static final Map<String, String> LIBRARY_FILES =
            Map.of("uplot.js", UPLOT + "uPlot.iife.min.js", "uplot.css", UPLOT + "uPlot.min.css");
    private static final Pattern FILE_NAME = Pattern.compile("[a-z-]+\\.([a-z]+)");
    private static final Map<String, String> CONTENT_TYPES = Map.of(
            "html", "text/html; charset=utf-8",
            "js", "text/javascript; charset=utf-8",
            "css", "text/css; charset=utf-8",
            "svg", "image/svg+xml");

    private final Map<String, Buffer> loaded = new ConcurrentHashMap<>();

    void send(RoutingContext context, String file) {
        Matcher name = FILE_NAME.matcher(file);
        String contentType = name.matches() ? CONTENT_TYPES.get(name.group(1)) : null;
        Buffer content = contentType == null ? null : loaded.computeIfAbsent(file, Assets::load);
        if (contentType == null || content == null) {
            throw Routes.noSuchRoute();
        }
        Replies.send(context, contentType, content);
    }

    private static @Nullable Buffer load(String file) {
        try (InputStream in = Assets.class.getResourceAsStream(LIBRARY_FILES.getOrDefault(file, OWN + file))) {
            return in == null ? null : Buffer.buffer(in.readAllBytes());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
