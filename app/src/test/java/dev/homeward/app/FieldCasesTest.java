package dev.homeward.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The made inputs of a site whose frames change and whose poses retire. The solver's tests build each case in small. */
class FieldCasesTest {
    private static final Path SITE = Path.of(System.getProperty("homeward.datasets"), "site");

    @TempDir
    Path folder;

    @BeforeEach
    void needDatasets() {
        assumeTrue(Files.isDirectory(SITE), "there are no datasets at " + SITE);
    }

    /** A final pose misses what later laps tell, so gps-late cannot reach the 0.09 m that it has with all poses. */
    @ParameterizedTest
    @CsvSource({"posts-long, 50, 0.05", "gps-late, 100, 0.13", "halls-joined, 100, 0.24", "saved-map, 1000, 0.045"})
    void finalPosesEndNearTheTruth(String name, int history, double metres) throws IOException {
        JsonNode summary = replay(name, 0, "--history", history, "--truth", SITE.resolve(name + ".truth.csv"));

        assertThat(summary.at("/truth/final_rms").asDouble()).isLessThan(metres);
        assertThat(summary.get("warnings")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"reboot-standing, 3, 15", "never-placed, 3, 300", "renamed-robots, 0, 0"})
    void everyEventIsAccountedFor(String name, int status, int rejected) throws IOException {
        assertThat(replay(name, status, "--history", 100).get("rejected").asInt())
                .isEqualTo(rejected);
    }

    @Test
    void aMirrorImageStaysUntied() {
        Run run = Run.homeward("replay", SITE.resolve("anchors-mirror.jsonl.gz"), "--history", 100);

        assertThat(run.exitsWith(0).err()).contains("1 robot not tied");
    }

    @Test
    void aSurveyWithoutHeadingEndsAsWithAllPoses() throws IOException {
        Path out = Run.output(folder, 0, "replay", SITE.resolve("survey-without-heading.jsonl.gz"), "--history", 20);

        List<String> rows = Files.readAllLines(out.resolve("poses.csv"));
        assertThat(rows.get(rows.size() - 1)).matches("r,r,207,,100\\.17\\d*,207\\.00.*");
    }

    @Test
    void priorsOfTwoDatumsEndNearTheTruth() throws IOException {
        JsonNode summary = replay("gps-two-datums", 0, "--strict", "--truth", SITE.resolve("gps-two-datums.truth.csv"));

        assertThat(summary.at("/truth/final_rms").asDouble()).isLessThan(0.5);
        assertThat(summary.get("findings").findValuesAsText("kind")).containsExactly("units");
    }

    @Test
    void theErrorOfTheOdometryAloneIsTheSameWithRobust() throws IOException {
        Path file = SITE.resolve("bearing-sigma.jsonl.gz");
        Path truth = SITE.resolve("bearing-sigma.truth.csv");

        JsonNode plain = Run.summary(Run.output(folder, 0, "solve", file, "--truth", truth));
        JsonNode robust = Run.summary(Run.output(folder, 0, "solve", file, "--truth", truth, "--robust"));

        assertThat(robust.at("/truth/odometry_rms").asDouble())
                .isPositive()
                .isEqualTo(plain.at("/truth/odometry_rms").asDouble());
    }

    private JsonNode replay(String name, int status, Object... options) throws IOException {
        Object[] words = Stream.concat(Stream.of("replay", SITE.resolve(name + ".jsonl.gz")), Stream.of(options))
                .toArray();
        return Run.summary(Run.output(folder, status, words));
    }
}
