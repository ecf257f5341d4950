package dev.homeward.app.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import org.junit.jupiter.api.Test;

class ProgressTest {
    private static final long SECOND = 1_000_000_000;

    private final ByteArrayOutputStream screen = new ByteArrayOutputStream();
    private long now;

    @Test
    void theBarAppearsOnceTheWorkHasTakenAWhileAndIsWipedAtTheEnd() {
        String bar = "replay [############------------]  50%  half";
        try (Progress progress = progress(true)) {
            progress.show(0.1, "too early");
            now += SECOND;
            progress.show(0.5, "half");
            progress.show(0.6, "too soon after");
        }

        assertThat(screen.toString(UTF_8)).isEqualTo("\r" + bar + "\r" + " ".repeat(bar.length()) + "\r");
    }

    @Test
    void nothingIsDrawnOutsideATerminal() {
        try (Progress progress = progress(false)) {
            now += SECOND;
            progress.show(0.5, "half");
            progress.showNow("writing");
        }

        assertThat(screen.size()).isZero();
    }

    private Progress progress(boolean inTerminal) {
        return new Progress("replay", inTerminal, new PrintStream(screen, true, UTF_8), () -> now);
    }
}
