package dev.homeward.publisher.internal.json;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Objects;

/** The version of Homeward, as recordings and result folders name it. The build fills it in. */
public final class Release {
    public static final String NUMBER = read();

    private Release() {}

    private static String read() {
        try (InputStream text = Objects.requireNonNull(Release.class.getResourceAsStream("release.txt"))) {
            return new String(text.readAllBytes(), StandardCharsets.UTF_8).strip();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
