package dev.homeward.app;

import static dev.homeward.app.Run.homeward;
import static dev.homeward.app.Run.jsonLines;
import static dev.homeward.app.Run.output;
import static dev.homeward.app.Run.simulate;
import static dev.homeward.app.Run.summary;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SimulateTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "--scenario=paper, --runs=20, 20, 600",
        "--scenario=cleaning, --poses=400, 1, 400",
        "--scenario=fleet, --poses=40, 12, 480",
        "--scenario=fleet, --robots-per-map=5, 3, 1440"
    })
    void correctionAtLeastHalvesTheErrorOfOdometry(String scenario, String size, int maps, int poses)
            throws IOException {
        Path file = simulate(folder, "run", scenario, size);

        JsonNode summary = summary(output(folder, 0, "solve", file, "--truth", folder.resolve("run.truth.csv")));

        assertThat(summary.get("maps").asInt()).isEqualTo(maps);
        assertThat(summary.at("/truth/poses").asInt()).isEqualTo(poses);
        assertThat(summary.at("/truth/final_rms").asDouble())
                .isLessThan(summary.at("/truth/odometry_rms").asDouble() / 2);
    }

    @Test
    void thePapersThreeLanesAreTiedByHomingAlone() throws IOException {
        List<JsonNode> events = jsonLines(simulate(folder, "run"));

        assertThat(ofType(events, "pose")).map(pose -> pose.get("id").asInt()).containsExactly(0, 10, 20);
        assertThat(ofType(events, "odometry")).hasSize(27);
        assertThat(ofType(events, "homing"))
                .hasSize(56)
                .allMatch(homing ->
                        homing.get("from").asInt() / 10 == homing.get("to").asInt() / 10 + 1);
    }

    /** A heading error made at step i moves the robot sideways over the steps after it: Σ i = 45 and Σ i² = 285. */
    @Test
    void thePapersCovarianceIsPropagatedOverTenEulerSteps() throws IOException {
        JsonNode cov =
                ofType(jsonLines(simulate(folder, "run")), "odometry").get(0).get("cov");
        double turnPerStep = cov.get(5).asDouble() / 10;

        assertThat(cov.get(4).asDouble()).isCloseTo(0.05 * 45 * turnPerStep, within(1e-12));
        assertThat(cov.get(3).asDouble()).isCloseTo(0.05 * 0.05 * 285 * turnPerStep + 4e-5, within(1e-12));
    }

    @Test
    void robotsThatShareAMapHomeToEachOther() throws IOException {
        Path file = simulate(folder, "run", "--scenario=fleet", "--robots=2", "--robots-per-map=2");

        assertThat(jsonLines(file))
                .filteredOn(event -> event.has("to_robot"))
                .map(event -> event.get("to_robot").asText())
                .contains("robot-1", "robot-2");
    }

    @Test
    void theSeedAloneDecidesTheBytes() throws IOException {
        Path first = simulate(folder, "first", "--seed", 7);

        assertThat(simulate(folder, "again", "--seed", 7)).hasSameBinaryContentAs(first);
        assertThat(simulate(folder, "other", "--seed", 8)).content().isNotEqualTo(Files.readString(first));
    }

    @Test
    void wrongHomingChangesItsShareOfTheHomingEventsAndNothingElse() throws IOException {
        List<String> clean = Files.readAllLines(simulate(folder, "clean", "--scenario=cleaning"));
        List<String> wrong = Files.readAllLines(simulate(folder, "wrong", "--scenario=cleaning", "--wrong-homing=0.2"));

        List<String> changed = IntStream.range(0, clean.size())
                .filter(i -> !clean.get(i).equals(wrong.get(i)))
                .mapToObj(wrong::get)
                .toList();

        assertThat(changed).allMatch(line -> line.contains("\"homing\""));
        assertThat(changed.size() / (clean.size() - 800.0)).isCloseTo(0.2, within(0.03));
    }

    @Test
    void aCompressedRunReplays() {
        Path file = folder.resolve("new/run.jsonl.gz");

        homeward("simulate", "--out", file).exitsWith(0);

        assertThat(homeward("replay", file, "--truth", folder.resolve("new/run.truth.csv"))
                        .out())
                .contains("RMS over 30 poses");
    }

    @Test
    void anOptionThatWouldHaveNoEffectIsRefused() {
        homeward("simulate", "--out", folder.resolve("run"), "--robots", 3)
                .failsWith("no meaning in the scenario paper");
    }

    private static List<JsonNode> ofType(List<JsonNode> events, String type) {
        return events.stream()
                .filter(event -> event.get("type").asText().equals(type))
                .toList();
    }
}
