package dev.homeward.app.internal.cli;

import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;

/** Reads a file of properties as editors save it: in UTF-8, or with a byte order mark in UTF-16 too. */
public final class PropertiesFile {
    private PropertiesFile() {}

    /** Throws an IllegalArgumentException for a malformed escape. */
    public static Properties read(Path file) throws IOException {
        byte[] bytes = Files.readAllBytes(file);
        boolean utf16 = bytes.length > 0 && (bytes[0] & 0xfe) == 0xfe;
        Properties properties = new Properties();
        properties.load(new StringReader(
                new String(bytes, utf16 ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8).replace("\ufeff", "")));
        return properties;
    }
}
