package dev.homeward.app.internal.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Runs Kafka clients that are not Java's. A test skips if one is absent, but in CI it fails. */
public final class OutsideClients {
    private OutsideClients() {}

    public static void requireKcat() throws InterruptedException {
        require("kcat", "kcat", "-V");
    }

    /** Debian's own Python, for which it packages confluent-kafka, or else the one on the PATH. */
    public static String requirePython() throws InterruptedException {
        String python = works("/usr/bin/python3", "-c", "import confluent_kafka") ? "/usr/bin/python3" : "python3";
        require("Python with confluent-kafka", python, "-c", "import confluent_kafka");
        return python;
    }

    /** Returns the output of a program that must succeed. */
    public static String run(Path folder, Object... command) throws IOException, InterruptedException {
        Path out = Files.createTempFile(folder, "out", ".txt");
        Path err = Files.createTempFile(folder, "err", ".txt");
        Process process = new ProcessBuilder(
                        Stream.of(command).map(String::valueOf).toList())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile())
                .start();
        try {
            assertThat(process.waitFor(TestWorker.PATIENCE.toSeconds(), TimeUnit.SECONDS))
                    .as("has exited")
                    .isTrue();
            assertThat(process.exitValue()).as(Files.readString(err)).isZero();
            return Files.readString(out);
        } finally {
            process.destroyForcibly();
        }
    }

    private static void require(String what, String... probe) throws InterruptedException {
        boolean present = works(probe);
        assumeTrue(present || System.getenv("CI") != null, what + " is not installed");
        assertThat(present).as(what + " is installed").isTrue();
    }

    private static boolean works(String... command) throws InterruptedException {
        try {
            return new ProcessBuilder(command)
                            .redirectErrorStream(true)
                            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                            .start()
                            .waitFor()
                    == 0;
        } catch (IOException e) {
            return false;
        }
    }
}
