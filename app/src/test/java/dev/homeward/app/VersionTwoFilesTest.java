package dev.homeward.app;

import static dev.homeward.app.Run.summary;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A recording and its result folder as release 0.2.0 (commit 333220f) wrote them. They are never renewed.
 *
 * <p>The recording starts from a checkpoint. By then 'r1' has circled six landmarks three times, and most of its poses have
 * retired into summaries, with the assumed origin. 'r2' is untied, one pose is kept, a closure waits for its pose, and a
 * bearing to 'tower' waits for a place that never comes.
 */
class VersionTwoFilesTest {
    private static final Path FILES = Path.of(System.getProperty("homeward.root"), "app/src/test/resources/version-2");
    private static final Path RECORDING = FILES.resolve("yard.jsonl");
    private static final Path EXPECTED = FILES.resolve("yard");

    @TempDir
    Path folder;

    @Test
    void aCheckpointOpensWholeAndEndsWhereItDid() throws IOException {
        Path out = folder.resolve("out");

        Run run = Run.homeward("replay", RECORDING, "--truth", EXPECTED.resolve("poses.csv"), "--out", out);

        assertThat(run.status()).as(run.err()).isIn(0, 3);
        JsonNode summary = summary(out);
        for (String count :
                List.of("maps", "poses", "landmarks", "events", "duplicates", "gaps", "batches", "diverged")) {
            assertThat(summary.get(count)).as(count).isEqualTo(summary(EXPECTED).get(count));
        }
        assertThat(summary.at("/truth/poses").asInt()).isEqualTo(78);
        assertThat(summary.at("/truth/final_max").asDouble()).isLessThan(0.02);
        assertThat(run.err()).contains("1 robot not tied to its frame ('r2')");
        assertThat(Run.jsonLines(out.resolve("rejected.jsonl")))
                .allSatisfy(line -> assertThat(line.get("text").asText()).contains("\"tower\""));
    }

    /** 0.2.0 neither rejected the bearing nor warned of it. */
    @Test
    void itsFolderIsComparedBatchByBatch() throws Exception {
        Path junit = folder.resolve("report.xml");

        Run.homeward(
                        "replay",
                        RECORDING,
                        "--expect",
                        EXPECTED,
                        "--junit",
                        junit,
                        "--position-tolerance=0.02",
                        "--angle-tolerance=0.01",
                        "--covariance-tolerance=0.5",
                        "--iteration-tolerance=100",
                        "--rejection-tolerance=1")
                .exitsWith(1);

        Map<String, String> checks = new HashMap<>(Report.read(junit).cases());
        assertThat(checks.remove("warnings")).contains("and was 0.2.0", "'tower'");
        assertThat(checks)
                .containsKeys("published covariances", "final landmarks")
                .allSatisfy((check, outcome) -> assertThat(outcome).isEqualTo("passed"));
    }
}
