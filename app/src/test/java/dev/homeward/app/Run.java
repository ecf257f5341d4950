package dev.homeward.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The outcome of one command line, run in this JVM. */
record Run(int status, String out, String err) {
    private static final ObjectMapper JSON = new ObjectMapper();

    static Run homeward(Object... args) {
        return withEnvironment(Map.of(), args);
    }

    static Run withEnvironment(Map<String, String> environment, Object... args) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        String[] words = Arrays.stream(args).map(String::valueOf).toArray(String[]::new);
        int status = Main.run(words, environment, new PrintWriter(out), new PrintWriter(err));
        return new Run(status, out.toString(), err.toString());
    }

    /** Runs a command with {@code --out} in a new folder under {@code parent}, checks its status, and returns that. */
    static Path output(Path parent, int status, Object... args) throws IOException {
        Path folder = Files.createTempDirectory(parent, "out");
        List<Object> words = new ArrayList<>(List.of(args));
        words.addAll(List.of("--out", folder));
        homeward(words.toArray()).exitsWith(status);
        return folder;
    }

    /** Writes NAME.jsonl and NAME.truth.csv with the simulator, and returns the first. */
    static Path simulate(Path folder, String name, Object... options) {
        Path file = folder.resolve(name + ".jsonl");
        List<Object> words = new ArrayList<>(List.of("simulate", "--out", file));
        words.addAll(List.of(options));
        homeward(words.toArray()).exitsWith(0);
        return file;
    }

    /** All that lies under a folder, hidden or not, with each file's bytes. */
    static Map<Path, String> contents(Path folder) throws IOException {
        Map<Path, String> contents = new TreeMap<>();
        try (Stream<Path> paths = Files.walk(folder)) {
            for (Path path : paths.toList()) {
                contents.put(
                        folder.relativize(path),
                        Files.isRegularFile(path) ? Files.readString(path, StandardCharsets.ISO_8859_1) : "");
            }
        }
        return contents;
    }

    static JsonNode summary(Path folder) throws IOException {
        return JSON.readTree(folder.resolve("summary.json").toFile());
    }

    static List<JsonNode> jsonLines(Path file) throws IOException {
        return Files.readAllLines(file).stream().map(Run::json).toList();
    }

    static JsonNode json(String text) {
        try {
            return JSON.readTree(text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @SuppressWarnings("CanIgnoreReturnValueSuggester") // An assertion that may be chained.
    Run exitsWith(int expected) {
        assertThat(status).as("exit status; it printed:%n%s%s", out, err).isEqualTo(expected);
        return this;
    }

    /** Exit status 2, with this message and no stack trace. */
    void failsWith(String message) {
        assertThat(exitsWith(2).err).contains(message).doesNotContain("\tat ", "Exception");
    }
}
