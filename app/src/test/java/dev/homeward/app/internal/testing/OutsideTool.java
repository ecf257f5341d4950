package dev.homeward.app.internal.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A program on the PATH. Without it a test is skipped, except in CI, where it fails. */
public record OutsideTool(Path path) {
    public static final Path ROOT = Path.of(System.getProperty("homeward.root"));

    /** The names are alternatives, the preferred one first. */
    public static OutsideTool require(String... names) {
        String missing = names[0] + " is not on the PATH; .ci/run installs it";
        assumeTrue(isExpected(names), missing);
        return new OutsideTool(find(names).orElseThrow(() -> new AssertionError(missing)));
    }

    public static boolean isExpected(String... names) {
        return System.getenv("CI") != null || find(names).isPresent();
    }

    private static Optional<Path> find(String... names) {
        return Arrays.stream(names)
                .flatMap(name -> Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
                        .map(folder -> Path.of(folder, name)))
                .filter(Files::isExecutable)
                .findFirst();
    }

    public ProcessBuilder command(String... arguments) {
        List<String> line = Stream.concat(Stream.of(path.toString()), Arrays.stream(arguments))
                .toList();
        return new ProcessBuilder(line).directory(ROOT.toFile()).redirectErrorStream(true);
    }

    /** Runs it in the project's root, and returns what it printed. */
    public String assertSucceeds(String input, String... arguments) throws IOException, InterruptedException {
        Process process = command(arguments).start();
        try (OutputStream in = process.getOutputStream()) {
            in.write(input.getBytes(UTF_8));
        }
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as("exit status after:%n%s", output).isZero();
        return output;
    }
}
