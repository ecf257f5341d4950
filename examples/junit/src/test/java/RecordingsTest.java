import dev.homeward.replay.RegressionSuite;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class RecordingsTest {
    @TestFactory
    Stream<DynamicTest> recordings() throws IOException {
        return RegressionSuite.in(Path.of("src/test/regression")).tests();
    }
}
