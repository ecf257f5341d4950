package dev.homeward.app;

import static dev.homeward.app.Run.output;
import static dev.homeward.app.Run.summary;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands against public and simulated data, whose answers come from an independent solver. */
class DatasetAccuracyTest {
    private static final Path DATASETS = Path.of(System.getProperty("homeward.datasets"));

    @TempDir
    Path folder;

    @BeforeEach
    void needDatasets() {
        assumeTrue(Files.isDirectory(DATASETS) || System.getenv("CI") != null, "there are no datasets at " + DATASETS);
    }

    @ParameterizedTest
    @CsvSource({
        "graphs/intel.g2o, 1728, 22.5024",
        "graphs/manhattan.g2o, 3500, 1774.358",
        "graphs/kitti_05.g2o, 2761, 78.5522",
        "graphs/city10000.g2o, 10000, 255.991",
        "graphs/CSAIL.g2o, 1045, 20.2775",
        "graphs/CSAIL_P_toro.graph, 1045, 20.2775",
        "graphs/MIT.g2o, 808, 20.5795",
        "graphs/w100.graph, 100, 0.56891",
        "streams/lanes.jsonl, 800, 1954.450"
    })
    void solveReachesTheOptimalCost(String file, int poses, double cost) throws IOException {
        JsonNode summary = summary(output(folder, 0, "solve", DATASETS.resolve(file)));

        assertThat(summary.get("poses").asInt()).isEqualTo(poses);
        assertThat(summary.get("duplicates").asInt()).isZero();
        assertThat(summary.get("cost").asDouble()).isCloseTo(cost, withinPercentage(0.1));
    }

    @ParameterizedTest
    @CsvSource({
        "graphs/intel.g2o, intel, 0.113",
        "graphs/manhattan.g2o, manhattan, 1.975",
        "graphs/kitti_05.g2o, kitti_05, 10.46",
        "graphs/city10000.g2o, city10000, 1.392",
        "streams/lanes.jsonl, lanes, 0.113"
    })
    void replayIsAsAccurateLiveAsIsam2AndEndsAtTheOptimum(String file, String name, double isam2) throws IOException {
        JsonNode error = error("replay", file, name + ".optimum", "--no-robust");

        assertThat(error.get("live_rms").asDouble()).isLessThanOrEqualTo(1.1 * isam2);
        assertThat(error.get("final_rms").asDouble()).isLessThanOrEqualTo(0.01);
    }

    @ParameterizedTest
    @ValueSource(strings = {"dot", "scaled", "normalized"})
    void everyRunOfThePapersExperimentEndsAtItsOptimum(String variant) throws IOException {
        Map<String, double[]> optimum = new HashMap<>();
        for (String[] row : rows(DATASETS.resolve("answers/paper-runs.optimum.csv"))) {
            optimum.put(row[0] + " " + row[1], new double[] {Double.parseDouble(row[2]), Double.parseDouble(row[3])});
        }
        for (String command : List.of("solve", "replay")) {
            Path out = output(
                    folder, 0, command, DATASETS.resolve("streams/paper-runs.jsonl"), "--rotation-cost", variant);

            Map<String, Double> meanSquares = new HashMap<>();
            for (String[] row : rows(out.resolve("poses.csv"))) {
                double[] best = optimum.get(row[1] + " " + row[2]);
                double metres = Math.hypot(Double.parseDouble(row[4]) - best[0], Double.parseDouble(row[5]) - best[1]);
                meanSquares.merge(row[0], metres * metres / 30, Double::sum);
            }
            assertThat(meanSquares)
                    .hasSize(100)
                    .allSatisfy((run, meanSquare) -> assertThat(Math.sqrt(meanSquare))
                            .as("%s of %s", command, run)
                            .isLessThanOrEqualTo(0.05));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "streams/lanes-wrong-homing.jsonl, lanes.truth, 0.25",
        "streams/intel-false-closures.jsonl, intel.optimum, 0.1",
        "graphs/kitti_05.g2o, kitti_05.optimum, 0.5"
    })
    void robustDiscountsWrongMeasurementsAndKeepsTrueOnes(String file, String answer, double metres)
            throws IOException {
        for (String command : List.of("solve", "replay")) {
            assertThat(error(command, file, answer, "--robust").get("final_rms").asDouble())
                    .as(command)
                    .isLessThanOrEqualTo(metres);
        }
    }

    @Test
    void fiveRealRobotsAreTrackedAsWellAsByIsam2() throws IOException {
        JsonNode replayed = error("replay", "streams/mrclam7.jsonl", "mrclam7.truth", "--robust");
        JsonNode solved = error("solve", "streams/mrclam7.jsonl", "mrclam7.truth", "--robust");

        assertThat(replayed.get("live_rms").asDouble()).isLessThanOrEqualTo(0.14);
        assertThat(replayed.get("final_rms").asDouble()).isLessThanOrEqualTo(0.088);
        assertThat(solved.get("final_rms").asDouble()).isLessThanOrEqualTo(0.088);
    }

    private JsonNode error(String command, String file, String answer, String option) throws IOException {
        Path truth = DATASETS.resolve("answers/" + answer + ".csv");
        JsonNode error = summary(output(folder, 0, command, DATASETS.resolve(file), "--truth", truth, option))
                .get("truth");
        assertThat(error.get("poses").asInt()).isEqualTo(rows(truth).size());
        return error;
    }

    private static List<String[]> rows(Path table) throws IOException {
        return Files.readAllLines(table).stream()
                .skip(1)
                .map(row -> row.split(","))
                .toList();
    }
}
