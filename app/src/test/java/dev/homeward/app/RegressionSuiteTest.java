package dev.homeward.app;

import dev.homeward.replay.RegressionSuite;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** The project's own recordings. After a change that is meant: ./homeward check app/src/test/regression --renew */
class RegressionSuiteTest {
    @TestFactory
    Stream<DynamicTest> eachRecordingStillGivesItsExpectedResult() throws IOException {
        return RegressionSuite.in(Path.of(System.getProperty("homeward.root"), "app/src/test/regression"))
                .tests();
    }
}
