package dev.homeward.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.opentest4j.AssertionFailedError;
import org.opentest4j.TestAbortedException;

class RegressionSuiteTest {
    @TempDir
    Path folder;

    private RegressionSuite suite;

    /** Odometry says that pose 1 is at x = 1, a closure says 3, and the truth is 1. */
    @BeforeEach
    void renewOneCase() throws IOException {
        Files.write(
                folder.resolve("loop.g2o"),
                List.of("EDGE_SE2 0 1 1 0 0 100 0 0 100 0 100", "EDGE_SE2 0 1 3 0 0 100 0 0 100 0 100"));
        Files.write(folder.resolve("loop.truth.csv"), List.of("id,x,y", "0,0,0", "1,1,0"));
        suite = RegressionSuite.in(folder);
        assertThatThrownBy(() -> run(suite))
                .isInstanceOf(IOException.class)
                .hasMessageContaining("-Dhomeward.renew=true");
        System.setProperty("homeward.renew", "true");
        try {
            assertThatThrownBy(() -> run(suite)).isInstanceOf(TestAbortedException.class);
        } finally {
            System.clearProperty("homeward.renew");
        }
    }

    private static void run(RegressionSuite suite) throws Throwable {
        List<DynamicTest> tests = suite.tests().toList();
        assertThat(tests).extracting(DynamicTest::getDisplayName).containsExactly("loop");
        tests.get(0).getExecutable().execute();
    }

    @Test
    void aChangedOptionFailsWithItsNameAndLeavesTheSuiteAsItWas() throws Throwable {
        assertThatThrownBy(() -> run(suite.withOptions(options -> options.withRobust(true))
                        .withOptions(options -> options.withWindow(9))))
                .isInstanceOf(AssertionFailedError.class)
                .hasMessageStartingWith("'loop' differs: --window is 9, and was 50; --robust is true, and was false");
        run(suite);
    }

    @Test
    void eachWayOfComparingCanBeChosen() throws Throwable {
        RegressionSuite robust =
                suite.withOptions(options -> options.withRobust(true)).withBatch(3);

        run(robust.comparingAccuracy(0));
        assertThatThrownBy(() -> run(robust.comparingFinal(0.5, 0.1)))
                .hasMessageContaining("final poses")
                .hasMessageNotContaining("published");
        assertThatThrownBy(() -> run(suite.withMaxError(0.6))).hasMessageContaining("0.7071 m is above");
        run(suite.withMaxError(0.6).aligned());
    }

    @ParameterizedTest
    @ValueSource(strings = {"org.apache.kafka.common.KafkaException", "picocli.CommandLine", "org.sqlite.JDBC"})
    void itNeedsNoClientAndNoCommandLine(String type) {
        assertThatThrownBy(() -> Class.forName(type)).isInstanceOf(ClassNotFoundException.class);
    }
}
