package dev.homeward.app;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Replays each recording under app/src/test/regression against the result beside it. */
class RegressionSuiteTest {
    private static final Path SUITE = Path.of(System.getProperty("homeward.root"), "app/src/test/regression");

    static List<String> recordings() throws IOException {
        try (Stream<Path> files = Files.list(SUITE)) {
            return files.map(file -> file.getFileName().toString())
                    .filter(name -> name.endsWith(".jsonl"))
                    .sorted()
                    .toList();
        }
    }

    @ParameterizedTest
    @MethodSource("recordings")
    void aRecordingStillGivesItsExpectedResult(String name) {
        Run run = Run.homeward("replay", SUITE.resolve(name), "--expect", SUITE.resolve(name.replace(".jsonl", "")));

        assertThat(run.status())
                .as("%s%sIf the change is meant, run app/src/test/regression/renew", run.out(), run.err())
                .isZero();
    }
}
