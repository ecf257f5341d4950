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

/** The made inputs of a site that changes, and whose poses retire. The solver's tests build each case in small. */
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

    @ParameterizedTest
    @CsvSource({
        "tag-moved, landmark_moved, 0.08", "shelf-moved, landmark_moved, 0.13", "tag-moved-far, landmark_moved, 0.1",
                "wakes-at-moved-tag, landmark_moved, 0.2",
        "tag-twins, landmark_twins, 0.18", "survey-typo, survey_wrong, 0.055", "survey-far-off, survey_wrong, 0.055",
                "anchors-swapped, survey_wrong, 0.055",
        "gps-stuck, fixes_wrong, 0.59", "gps-cluster, fixes_wrong, 1.8", "gps-zero-start, fixes_wrong, 0.47",
                "gps-false-fix, fixes_wrong, 0.045",
        "encoder-wrap, slip, 0.18", "vendor-frames, fixes_wrong, 0.06", "utm-border, fixes_wrong, 0.09"
    })
    void aFaultIsNamedAndMended(String name, String kind, double metres) throws IOException {
        for (String command : List.of("solve", "replay")) {
            JsonNode summary = Run.summary(Run.output(
                    folder,
                    0,
                    command,
                    SITE.resolve(name + ".jsonl.gz"),
                    "--robust",
                    "--strict",
                    "--truth",
                    SITE.resolve(name + ".truth.csv")));

            assertThat(summary.get("findings").findValuesAsText("kind"))
                    .as(command)
                    .containsOnly(kind);
            assertThat(summary.at("/truth/final_rms").asDouble()).as(command).isLessThan(metres);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "tag-moved, --no-robust, landmark_moved, t4",
        "survey-typo, --no-robust, survey_wrong, revision",
        "gps-base-moved, --no-robust, fixes_wrong, offset",
        "gps-degrees, --no-robust, units, latitudes",
        "gps-mirrored, --no-robust, units, mirror",
        "gps-first-pose, --no-robust, survey_wrong, prior",
        "closures-all-true, --robust, loop_ignored, stays open",
        "bearing-sigma-real, --no-robust, poor_fit, The bearings",
        "reverse-unsigned, --robust, ambiguous, never goes backwards",
        "reverse-unsigned, --calibrate, ambiguous, never goes backwards",
        "gps-correlated, --covariance, poor_fit, share their error"
    })
    void aFaultThatIsNotMendedFailsAStrictRun(String name, String option, String kind, String words)
            throws IOException {
        for (String command : List.of("solve", "replay")) {
            JsonNode summary =
                    Run.summary(Run.output(folder, 4, command, SITE.resolve(name + ".jsonl.gz"), option, "--strict"));

            assertThat(summary.get("findings"))
                    .as(command)
                    .anyMatch(finding -> finding.get("kind").asText().equals(kind)
                            && finding.get("message").asText().contains(words));
        }
    }

    @ParameterizedTest
    @CsvSource({"closure-false, links_wrong", "gps-zero-start, fixes_wrong"})
    void aFindingOutlastsItsEvidence(String name, String kind) throws IOException {
        assertThat(replay(name, 0, "--robust", "--history", 100).get("findings").findValuesAsText("kind"))
                .containsOnly(kind);
    }

    @ParameterizedTest
    @CsvSource({
        "antenna-offset, antenna, 0.02",
        "gps-latency, delay, 0.02",
        "heading-offset, heading_offset, 0.5",
        "wheel-base, turn_scale, 0.155",
        "wheel-radius, distance_scale, 0.03",
        "uwb-bias, range_offset, 0.035",
        "tag-size, range_scale, 0.19",
        "laser-backwards, sensor, 0.14"
    })
    void aSteadyErrorIsEstimatedOrReportedWithItsEvent(String name, String field, double metres) throws IOException {
        Path file = SITE.resolve(name + ".jsonl.gz");
        for (String command : List.of("solve", "replay")) {
            for (String robust : List.of("--robust", "--no-robust")) {
                JsonNode mended = Run.summary(Run.output(
                        folder,
                        0,
                        command,
                        file,
                        robust,
                        "--calibrate",
                        "--strict",
                        "--truth",
                        SITE.resolve(name + ".truth.csv")));
                JsonNode reported = Run.summary(Run.output(folder, 4, command, file, robust, "--strict"));

                assertThat(mended.at("/truth/final_rms").asDouble())
                        .as(command + robust)
                        .isLessThan(metres);
                assertThat(mended.at("/calibrations/0/sigma").has(field)).isTrue();
                assertThat(reported.get("findings").findValuesAsText("kind"))
                        .as(command + robust)
                        .contains("miscalibrated")
                        .isSubsetOf("miscalibrated", "loop_ignored");
                assertThat(reported.get("findings").findValuesAsText("message"))
                        .anyMatch(message -> message.contains('"' + field + '"'));
            }
        }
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
