package dev.homeward.app;

import static dev.homeward.app.Run.output;
import static dev.homeward.app.Run.summary;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.homeward.ingest.internal.tables.PoseCsvReader;
import dev.homeward.ingest.internal.text.NamedInput;
import dev.homeward.solver.Pose2;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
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
        assumeTrue(Files.isDirectory(DATASETS), "there are no datasets at " + DATASETS);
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
        assertThat(summary.path("warnings")).isEmpty();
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

        assertThat(error.get("live_rms").asDouble()).isLessThanOrEqualTo(1.07 * isam2);
        assertThat(error.get("final_rms").asDouble()).isLessThan(0.00005);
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
        "streams/lanes-wrong-homing.jsonl, lanes.truth, 0.21",
        "streams/intel-false-closures.jsonl, intel.optimum, 0.0005",
        "graphs/kitti_05.g2o, kitti_05.optimum, 0.045"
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
        assertThat(replayed.get("final_rms").asDouble()).isLessThan(0.0845);
        assertThat(solved.get("final_rms").asDouble()).isLessThan(0.0845);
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

    @Test
    void tenRobotsKeepTheirSiteBeyondTheHistory() throws IOException {
        assertThat(error("replay", "streams/patrol.jsonl.gz", "patrol.truth", "--no-robust")
                        .get("live_rms")
                        .asDouble())
                .isLessThanOrEqualTo(0.16);
    }

    @Test
    void keptViewsEndNearTheOptimumWithAHistoryOfAHundred() throws IOException {
        Path file = DATASETS.resolve("streams/kitti_05-keep.jsonl");
        Map<String, Pose2> poses =
                poses(output(folder, 0, "replay", file, "--history", 100).resolve("poses.csv"));
        Map<String, Pose2> optimum = poses(DATASETS.resolve("answers/kitti_05.optimum.csv"));

        assertThat(Run.jsonLines(file))
                .filteredOn(event -> event.get("type").asText().equals("keep"))
                .hasSize(63)
                .allSatisfy(keep -> {
                    String name = "robot " + keep.get("id");
                    assertThat(distance(poses.get(name), optimum.get(name))).isLessThanOrEqualTo(0.5);
                });
    }

    @ParameterizedTest
    @CsvSource({
        "graphs/victoria-gtsam.txt, --noise=covariance, 3091.96, 4",
        "graphs/victoria-isam.txt, --noise=sqrt-information, 3091.96, 4",
        "streams/kitti_05-gps.jsonl, --no-robust, 122.690, 0",
        "streams/plaza2.jsonl, --no-robust, 769.41, 0"
    })
    void landmarksAndPriorsEndAtTheOptimalCost(String file, String option, double cost, int findings)
            throws IOException {
        for (String command : List.of("solve", "replay")) {
            JsonNode summary = summary(output(folder, 0, command, DATASETS.resolve(file), option));

            assertThat(summary.get("cost").asDouble()).as(command).isCloseTo(cost, within(0.005));
            assertThat(summary.path("warnings")).hasSize(findings);
            assertThat(summary.path("findings").findValuesAsText("kind"))
                    .isSubsetOf("miscalibrated", "links_wrong", "slip");
        }
    }

    @Test
    void plazasRangesAreCalibratedFromHowTheRadiosRead() throws IOException {
        Pattern distance = Pattern.compile("(?<=\"distance\":)[\\d.]+");
        Path raw = Files.writeString(
                folder.resolve("raw.jsonl"),
                distance.matcher(Files.readString(DATASETS.resolve("streams/plaza2.jsonl")))
                        .replaceAll(read -> Double.toString(Double.parseDouble(read.group()) / 0.935)));
        for (String command : List.of("solve", "replay")) {
            JsonNode summary = summary(output(
                    folder,
                    0,
                    command,
                    raw,
                    "--calibrate",
                    "--align",
                    "--truth",
                    DATASETS.resolve("answers/plaza2.truth.csv")));

            assertThat(summary.at("/calibrations/0/range_scale").asDouble()).isBetween(1.06, 1.075);
            assertThat(summary.at("/truth/final_rms").asDouble()).isLessThan(0.265);
        }
    }

    @Test
    void noCalibrationIsInventedToLetFalseClosuresIn() throws IOException {
        JsonNode summary = summary(output(
                folder,
                0,
                "solve",
                DATASETS.resolve("streams/intel-false-closures.jsonl"),
                "--robust",
                "--calibrate",
                "--truth",
                DATASETS.resolve("answers/intel.optimum.csv")));

        assertThat(summary.get("calibrations")).isEmpty();
        assertThat(summary.at("/truth/final_rms").asDouble()).isLessThan(0.01);
    }

    @ParameterizedTest
    @CsvSource({"plaza2.jsonl, plaza2, --no-robust, 0.2105", "mrclam7-unsurveyed.jsonl.gz, mrclam7, --robust, 0.1375"})
    void unknownLandmarksAreFoundFromRangesOrBearingsAlone(String file, String truth, String option, double metres)
            throws IOException {
        for (String command : List.of("solve", "replay")) {
            Path out = output(folder, 0, command, DATASETS.resolve("streams/" + file), option);

            double error = alignedError(
                    poses(out.resolve("poses.csv")), poses(DATASETS.resolve("answers/" + truth + ".truth.csv")));
            assertThat(error).as(command).isLessThanOrEqualTo(metres);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 7})
    void aTenthOfTheFixesThirtyMetresOffIsDiscounted(int firstWrong) throws IOException {
        Random random = new Random(firstWrong);
        List<String> lines = new ArrayList<>();
        int fixes = 0;
        for (JsonNode event : Run.jsonLines(DATASETS.resolve("streams/kitti_05-gps.jsonl"))) {
            if (event.get("type").asText().equals("prior") && fixes++ % 10 == firstWrong) {
                double angle = random.nextDouble(2 * Math.PI);
                ((ObjectNode) event)
                        .put("x", event.get("x").asDouble() + 30 * Math.cos(angle))
                        .put("y", event.get("y").asDouble() + 30 * Math.sin(angle));
            }
            lines.add(event.toString());
        }
        Path file = Files.write(folder.resolve("spoilt.jsonl"), lines);

        for (String command : List.of("solve", "replay")) {
            double error = error(command, file.toString(), "kitti_05-gps.optimum", "--robust")
                    .get("final_rms")
                    .asDouble();
            assertThat(error).as(command).isLessThan(0.245);
        }
    }

    @ParameterizedTest
    @CsvSource({"graphs/intel.g2o, intel", "streams/lanes.jsonl, lanes"})
    void afterAFlushEachSigmaIsTheExactOne(String file, String name) throws IOException {
        for (String command : List.of("solve", "replay")) {
            Map<String, String[]> ours = new HashMap<>();
            rows(output(folder, 0, command, DATASETS.resolve(file), "--covariance")
                            .resolve("covariances.csv"))
                    .forEach(row -> ours.put(row[2], row));
            double worst = 0;
            for (String[] exact : rows(DATASETS.resolve("answers/" + name + ".covariances.csv"))) {
                for (int variance : new int[] {2, 5, 7}) {
                    worst = Math.max(
                            worst,
                            Math.abs(Math.sqrt(Double.parseDouble(ours.get(exact[1])[variance + 1])
                                            / Double.parseDouble(exact[variance]))
                                    - 1));
                }
            }
            assertThat(worst).as(command).isLessThan(0.001);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "wheel-slip, --robust, 0, 0.15",
        "kidnap-robust, --robust, 67, 0.15",
        "gps-solve, --no-robust, 0, 0.01",
        "range-only-robust, --robust, 0, 0.25",
        "ring-robust, --robust, 0, 0.01"
    })
    void hardCasesEndNearTheTruth(String name, String option, int fromId, double metres) throws IOException {
        Map<String, Pose2> truth = poses(DATASETS.resolve("hard/" + name + ".truth.csv"));
        truth.keySet().removeIf(pose -> Long.parseLong(pose.substring(pose.indexOf(' ') + 1)) < fromId);
        for (String command : List.of("solve", "replay")) {
            Path out = output(folder, 0, command, DATASETS.resolve("hard/" + name + ".jsonl"), option);

            double error = error(poses(out.resolve("poses.csv")), truth, Pose2.ORIGIN);
            assertThat(error).as(command).isLessThanOrEqualTo(metres);
        }
    }

    @ParameterizedTest
    @CsvSource({"replay-local-min, 3.535", "range-bearing-solve, 14.2"})
    void hardCasesEndAtTheLeastCost(String name, double cost) throws IOException {
        for (String command : List.of("solve", "replay")) {
            assertThat(summary(output(folder, 0, command, DATASETS.resolve("hard/" + name + ".jsonl")))
                            .get("cost")
                            .asDouble())
                    .as(command)
                    .isCloseTo(cost, withinPercentage(0.1));
        }
    }

    @Test
    void theTurtleBotsBagPutsItsSixTagsAtTheirPublishedPlaces() throws IOException {
        Path out = output(folder, 0, "solve", DATASETS.resolve("bags/turtlebot3"), "--robust");

        Map<String, Pose2> published = places(DATASETS.resolve("answers/turtlebot3.landmarks.csv"), "landmark");
        Map<String, Pose2> found = places(out.resolve("landmarks.csv"), "landmark");
        assertThat(found.keySet()).hasSize(6).isEqualTo(published.keySet());
        Pose2 motion = alignment(found, published);
        found.forEach((tag, at) ->
                assertThat(distance(motion.compose(at), published.get(tag))).isLessThanOrEqualTo(0.08));
        assertThat(error(found, published, motion)).isLessThan(0.0435);
        assertThat(summary(out).get("warnings"))
                .singleElement()
                .asString()
                .contains("4 of the last 657 links", "discounted");
    }

    @Test
    void theHuskysBagFollowsItsFixes() throws IOException {
        Path out = output(folder, 0, "replay", DATASETS.resolve("bags/husky/test1.bag"));

        assertThat(errorAgainstHuskysFixes(out)).isLessThan(0.915);
        assertThat(summary(out).get("warnings")).isEmpty();
    }

    @Test
    void theHuskyStaysNearAllItsFixesGivenEveryTenth() throws IOException {
        Path events = folder.resolve("husky.jsonl");
        Run.homeward("import", DATASETS.resolve("bags/husky/test1.bag"), "--out", events)
                .exitsWith(0);
        List<String> kept = new ArrayList<>();
        int fixes = 0;
        for (String line : Files.readAllLines(events)) {
            if (!line.contains("\"prior\"") || ++fixes % 10 == 0) {
                kept.add(line);
            }
        }

        assertThat(fixes).isEqualTo(989);
        assertThat(errorAgainstHuskysFixes(output(folder, 0, "replay", Files.write(events, kept))))
                .isLessThanOrEqualTo(2);
    }

    /** Each fix has a pose at its stamp, which the reference rounds to a millisecond. */
    private static double errorAgainstHuskysFixes(Path out) throws IOException {
        TreeMap<Double, Pose2> byTime = new TreeMap<>();
        places(out.resolve("poses.csv"), "time").forEach((time, pose) -> byTime.put(Double.valueOf(time), pose));
        Map<String, Pose2> fixes = places(DATASETS.resolve("answers/husky.fixes.csv"), "time");
        Map<String, Pose2> poses = new HashMap<>();
        for (String time : fixes.keySet()) {
            Map.Entry<Double, Pose2> pose = byTime.ceilingEntry(Double.parseDouble(time) - 0.002);
            assertThat(pose.getKey()).isCloseTo(Double.parseDouble(time), within(0.002));
            poses.put(time, pose.getValue());
        }
        return error(poses, fixes, Pose2.ORIGIN);
    }

    /** The x and y of a table, by one of its columns. */
    private static Map<String, Pose2> places(Path table, String key) throws IOException {
        List<List<String>> rows = Files.readAllLines(table).stream()
                .map(line -> List.of(line.split(",")))
                .toList();
        int x = rows.get(0).indexOf("x");
        Map<String, Pose2> places = new HashMap<>();
        for (List<String> row : rows.subList(1, rows.size())) {
            places.put(
                    row.get(rows.get(0).indexOf(key)),
                    new Pose2(Double.parseDouble(row.get(x)), Double.parseDouble(row.get(x + 1)), 0));
        }
        return places;
    }

    /** By robot and id. */
    private static Map<String, Pose2> poses(Path table) throws IOException {
        Map<String, Pose2> poses = new HashMap<>();
        try (PoseCsvReader rows = PoseCsvReader.open(NamedInput.open(table.toString()))) {
            for (PoseCsvReader.Row row = rows.next(); row != null; row = rows.next()) {
                poses.put(row.robot() + " " + row.id(), row.pose());
            }
        }
        return poses;
    }

    private static double distance(Pose2 a, Pose2 b) {
        return Math.hypot(a.x() - b.x(), a.y() - b.y());
    }

    private static double error(Map<String, Pose2> poses, Map<String, Pose2> truth, Pose2 motion) {
        return Math.sqrt(truth.keySet().stream()
                .mapToDouble(name -> Math.pow(distance(motion.compose(poses.get(name)), truth.get(name)), 2))
                .average()
                .orElseThrow());
    }

    /** After the best rigid motion. */
    private static double alignedError(Map<String, Pose2> poses, Map<String, Pose2> truth) {
        return error(poses, truth, alignment(poses, truth));
    }

    private static Pose2 alignment(Map<String, Pose2> poses, Map<String, Pose2> truth) {
        Pose2 ours = centre(poses, truth.keySet());
        Pose2 theirs = centre(truth, truth.keySet());
        double dot = 0;
        double cross = 0;
        for (String name : truth.keySet()) {
            Pose2 a = ours.between(poses.get(name));
            Pose2 b = theirs.between(truth.get(name));
            dot += a.x() * b.x() + a.y() * b.y();
            cross += a.x() * b.y() - a.y() * b.x();
        }
        return theirs.compose(new Pose2(0, 0, Math.atan2(cross, dot))).compose(ours.between(Pose2.ORIGIN));
    }

    private static Pose2 centre(Map<String, Pose2> poses, Set<String> names) {
        return new Pose2(
                names.stream().mapToDouble(name -> poses.get(name).x()).sum() / names.size(),
                names.stream().mapToDouble(name -> poses.get(name).y()).sum() / names.size(),
                0);
    }
}
