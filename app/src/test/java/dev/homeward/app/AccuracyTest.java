package dev.homeward.app;

import static dev.homeward.app.Run.homeward;
import static dev.homeward.app.Run.output;
import static dev.homeward.app.Run.simulate;
import static dev.homeward.app.Run.summary;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.homeward.app.internal.testing.OutsideTool;
import dev.homeward.solver.Pose2;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Errors against a truth, and the gates on them. */
class AccuracyTest {
    @TempDir
    Path folder;

    private Path input;
    private Path truth;

    @BeforeEach
    void simulateARobot() {
        input = simulate(folder, "run", "--scenario", "cleaning", "--poses", 120, "--wrong-homing", 0.1);
        truth = folder.resolve("run.truth.csv");
    }

    private JsonNode errors(Path file, Object... options) throws IOException {
        return summary(output(
                        folder,
                        0,
                        Stream.concat(Stream.of("replay", input, "--robust", "--truth", file), Stream.of(options))
                                .toArray()))
                .get("truth");
    }

    /** The truth in a frame that is turned by 2 rad, and as far out as UTM coordinates are. */
    private Path movedTruth() throws IOException {
        Pose2 motion = new Pose2(500_000, 5_400_000, 2);
        List<String> rows = new ArrayList<>(List.of("id,x,y,theta"));
        for (String row : Files.readAllLines(truth).subList(1, 121)) {
            List<Double> cells =
                    Stream.of(row.split(",", -1)).skip(4).map(Double::valueOf).toList();
            Pose2 at = motion.compose(new Pose2(cells.get(0), cells.get(1), cells.get(2)));
            rows.add(row.split(",", -1)[2] + "," + at.x() + "," + at.y() + "," + at.theta());
        }
        return Files.write(folder.resolve("moved.csv"), rows);
    }

    @Test
    void aWorseResultFailsAndABetterOnePassesThoughTheBaselineHadNoTruth() throws IOException {
        Path plain = output(folder, 0, "replay", input);
        Path robust = output(folder, 0, "replay", input, "--robust");

        assertThat(homeward("replay", input, "--robust", "--truth", truth, "--expect", plain, "--compare", "accuracy")
                        .exitsWith(0)
                        .out())
                .containsPattern("final error +[\\d.]+ m, and was [\\d.]+ m: better by");
        assertThat(homeward("replay", input, "--truth", truth, "--expect", robust, "--compare", "accuracy")
                        .exitsWith(1)
                        .out())
                .containsPattern("live error +[\\d.]+ m, and was [\\d.]+ m: worse by");
        homeward(
                        "replay",
                        input,
                        "--truth",
                        truth,
                        "--expect",
                        robust,
                        "--compare",
                        "accuracy",
                        "--error-tolerance",
                        1000)
                .exitsWith(0);
        assertThat(homeward("replay", input, "--truth", truth, "--expect", robust)
                        .exitsWith(1)
                        .out())
                .containsPattern("final error .* worse");
        homeward("replay", input, "--robust", "--truth", truth, "--expect", robust)
                .exitsWith(0);
    }

    @Test
    void aRunCannotGainByLosingPoses() throws IOException {
        Path whole = output(folder, 0, "replay", input);
        Files.write(input, Files.readAllLines(input).subList(0, 5));

        assertThat(homeward("replay", input, "--truth", truth, "--expect", whole, "--compare", "accuracy")
                        .exitsWith(1)
                        .out())
                .contains("poses, not 120");
    }

    @ParameterizedTest
    @ValueSource(strings = {"solve", "replay"})
    void theLimitIsOnTheFinalErrorAndNeverPassesUnmeasured(String command) throws IOException {
        double error = summary(output(folder, 0, command, input, "--truth", truth))
                .at("/truth/final_rms")
                .asDouble();
        Path other = Files.writeString(folder.resolve("other.csv"), "id,x,y\n999,0,0");

        homeward(command, input, "--truth", truth, "--max-error", error * 1.001).exitsWith(0);
        assertThat(homeward(command, input, "--truth", truth, "--max-error", error * 0.999)
                        .exitsWith(1)
                        .out())
                .contains("above the --max-error");
        homeward(command, input, "--truth", other, "--max-error", 100).failsWith("cannot be judged");
        homeward(command, input, "--max-error", 100).failsWith("--max-error needs --truth");
    }

    @Test
    void alignedErrorsDoNotDependOnTheTruthsFrame() throws IOException {
        JsonNode near = errors(truth, "--align");
        JsonNode far = errors(movedTruth(), "--align");

        for (String error :
                List.of("odometry_rms", "live_rms", "final_rms", "final_max", "heading_rms", "per_metre_rms")) {
            assertThat(far.get(error).asDouble())
                    .as(error)
                    .isPositive()
                    .isCloseTo(near.get(error).asDouble(), within(1e-7));
        }
        assertThat(near.get("final_rms").asDouble())
                .isLessThan(errors(truth).get("final_rms").asDouble());
    }

    @Test
    void theTrueTrackIsDrawnInTheMapsFrame() throws IOException {
        Path near = output(folder, 0, "replay", input, "--truth", truth, "--align");
        Path far = output(folder, 0, "replay", input, "--truth", movedTruth(), "--align");

        assertThat(near.resolve("map.svg"))
                .content()
                .contains("true track")
                .containsPattern("<path class=\"truth\" d=\"M[^\"]{500}");
        assertThat(far.resolve("map.svg")).hasSameTextualContentAs(near.resolve("map.svg"), UTF_8);
        assertThat(output(folder, 0, "replay", input).resolve("map.svg"))
                .content()
                .doesNotContain("true track");
    }

    @Test
    void theTruthAsTumGivesTheSameErrors() throws IOException {
        Path tum = output(folder, 0, "replay", input, "--truth", truth).resolve("robot.truth.tum");
        JsonNode byId = errors(truth);
        JsonNode byTime = errors(tum);

        for (String error : List.of("poses", "live_rms", "final_rms", "heading_rms", "per_metre_rms")) {
            assertThat(byTime.get(error).asDouble())
                    .as(error)
                    .isCloseTo(byId.get(error).asDouble(), within(1e-12));
        }
    }

    @Test
    void eachRobotHasItsErrorsAndATumTruthIsOneRobots() throws IOException {
        Path fleet = simulate(folder, "fleet", "--scenario", "fleet", "--robots", 2, "--poses", 40);
        Path out = output(folder, 0, "replay", fleet, "--truth", folder.resolve("fleet.truth.csv"));
        JsonNode robots = summary(out).at("/truth/robots");
        Path second = out.resolve(robots.get(1).get("robot").asText() + ".truth.tum");

        assertThat(Math.hypot(
                                robots.get(0).get("final_rms").asDouble(),
                                robots.get(1).get("final_rms").asDouble())
                        / Math.sqrt(2))
                .isCloseTo(summary(out).at("/truth/final_rms").asDouble(), within(1e-12));
        assertThat(summary(output(folder, 0, "replay", fleet, "--truth", second))
                        .at("/truth/final_rms"))
                .isEqualTo(robots.get(1).get("final_rms"));
        homeward("replay", fleet, "--truth", Files.copy(second, folder.resolve("whose.tum")))
                .failsWith("name the file after its robot");
    }

    /** Rows are dropped and times shifted, as those of a second clock are. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theErrorsAreThoseOfEvo(boolean align) throws Exception {
        OutsideTool ape = OutsideTool.require("evo_ape");
        OutsideTool rpe = OutsideTool.require("evo_rpe");
        List<String> rows = Files.readAllLines(
                output(folder, 0, "replay", input, "--truth", truth).resolve("robot.truth.tum"));
        Path tum = Files.write(
                folder.resolve("sparse.tum"),
                IntStream.range(0, rows.size())
                        .filter(row -> row % 7 != 3)
                        .mapToObj(row -> rows.get(row).split(" ", 2))
                        .map(cells -> (Double.parseDouble(cells[0]) + 0.004) + " " + cells[1])
                        .toList());
        Path out = output(folder, 0, "replay", input, "--truth", tum, "--robust", "--align=" + align);
        JsonNode ours = summary(out).get("truth");
        String both = "tum " + tum + " " + out + "/robot";
        String aligned = align ? " -a" : "";

        Map<String, String> theirs = Map.of(
                "final", ape.assertSucceeds("", (both + ".tum" + aligned).split(" ", -1)),
                "live", ape.assertSucceeds("", (both + ".live.tum" + aligned).split(" ", -1)),
                "heading", ape.assertSucceeds("", (both + ".tum -r angle_rad" + aligned).split(" ", -1)),
                "per_metre", rpe.assertSucceeds("", (both + ".tum --delta 1 --delta_unit m" + aligned).split(" ", -1)));

        theirs.forEach((error, text) -> assertThat(ours.get(error + "_rms").asDouble())
                .as(error)
                .isCloseTo(figure(text, "rmse"), within(1e-6)));
        assertThat(ours.get("final_max").asDouble()).isCloseTo(figure(theirs.get("final"), "max"), within(1e-6));
    }

    private static double figure(String report, String name) {
        return Double.parseDouble(Pattern.compile("\\b" + name + "\\s+([\\d.]+)")
                .matcher(report)
                .results()
                .findFirst()
                .orElseThrow()
                .group(1));
    }
}
