package dev.homeward.app;

import static dev.homeward.app.Run.homeward;
import static dev.homeward.app.Run.output;
import static dev.homeward.app.Run.summary;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.homeward.ros.internal.convert.Datum;
import dev.homeward.ros.internal.tf.Vector3;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Findings in the files, in comparisons and in the exit status. Mixed datums give a mended one, and degrees one that is not. */
class FindingsTest {
    private static final Datum HOME = new Datum(52, 8.5);
    private static final String FLUSH = Events.flush("r");

    @TempDir
    Path folder;

    private static String prior(String robot, int id, Datum datum, Datum place) {
        Vector3 at = datum.toMetres(place.latitude(), place.longitude());
        return "{\"type\":\"prior\",\"robot\":\"" + robot + "\",\"id\":" + id + ",\"x\":" + at.x() + ",\"y\":" + at.y()
                + ",\"sigma\":[0.1,0.1],\"datum\":[" + datum + "]}";
    }

    private static Stream<String> twoDatums(String robot, Datum other) {
        return Stream.of(Events.step(robot, 0), prior(robot, 0, HOME, HOME), prior(robot, 1, other, HOME.moved(1, 0)));
    }

    /** Round a square, with turns of "90". */
    private static Stream<String> inDegrees() {
        return Stream.concat(
                IntStream.range(0, 40)
                        .mapToObj(id -> Events.step("r", id)
                                .replace("\"dtheta\":0", "\"dtheta\":90")
                                .replace("0.1", "0.01")),
                IntStream.range(4, 40)
                        .mapToObj(id -> "{\"type\":\"closure\",\"robot\":\"r\",\"from\":" + id + ",\"to\":" + id % 4
                                + ",\"dx\":0,\"dy\":0,\"dtheta\":0,\"sigma\":[0.01,0.01,0.01]}"));
    }

    private Path file(Stream<String> lines, String... more) throws IOException {
        return Events.file(folder, Stream.concat(lines, Stream.of(more)).toArray(String[]::new));
    }

    private static void edit(Path file, String text, String replacement) throws IOException {
        assertThat(file).content().contains(text);
        Files.writeString(file, Files.readString(file).replace(text, replacement));
    }

    /** The priors come from GeographicLib, which the solver does not use. */
    @ParameterizedTest
    @CsvSource({"solve, 4, 3", "replay, 21000, -21000", "solve, 0, 30000", "replay, -28000, 10000"})
    void aPriorOfAnotherDatumIsConvertedToAMillimetre(String command, double east, double north) throws IOException {
        Datum other = HOME.moved(east, north);

        Path out = output(
                folder, 0, command, file(twoDatums("r", other), prior("r", 1, other, HOME.moved(1, 0))), "--strict");

        List<String> last =
                List.of(Files.readAllLines(out.resolve("poses.csv")).get(2).split(","));
        assertThat(Math.hypot(Double.parseDouble(last.get(4)) - 1, Double.parseDouble(last.get(5))))
                .isLessThan(0.001);
        assertThat(summary(out).get("duplicates").asInt()).isEqualTo(1);
        assertThat(summary(out).get("findings").findValuesAsText("kind")).containsExactly("units");
    }

    @ParameterizedTest
    @ValueSource(strings = {"[91,0]", "[52]", "[52,8,9]", "[true,null]", "[[52],{}]", "\"WGS84\""})
    void aDatumThatIsNoPlaceIsIgnored(String datum) throws IOException {
        Path file = file(twoDatums("r", HOME)
                .map(line -> line.contains("\"id\":1") ? line.replace("[" + HOME + "]", datum) : line));

        assertThat(summary(output(folder, 0, "solve", file)).get("findings")).isEmpty();
    }

    @Test
    void theSummaryHasAllFindingsThoughWarningsAreLimited() throws IOException {
        Path file = file(IntStream.range(0, 30).boxed().flatMap(map -> twoDatums("r" + map, HOME.moved(5, 0))));

        JsonNode summary = summary(output(folder, 0, "solve", file));

        assertThat(summary.get("findings")).hasSize(30);
        assertThat(summary.get("warnings")).hasSize(21);
        assertThat(summary.at("/warnings/0").asText())
                .isEqualTo("map 'r0': " + summary.at("/findings/0/message").asText());
    }

    @ParameterizedTest
    @ValueSource(strings = {"solve", "replay"})
    void strictFailsOnAFindingThatIsNotMendedOrAnUntiedRobotAndOutranksARejection(String command) throws IOException {
        Path untied =
                Events.file(folder, Events.step("r", 0), Events.step("s", 0).replace("{", "{\"map\":\"r\","));

        homeward(command, file(inDegrees())).exitsWith(0);
        homeward(command, file(twoDatums("r", HOME.moved(5, 0)), "nonsense"), "--strict")
                .exitsWith(3);
        assertThat(homeward(command, file(inDegrees(), "nonsense"), "--strict")
                        .exitsWith(4)
                        .out())
                .contains("Failed: --strict", "not mended");
        assertThat(homeward(command, untied, "--strict").exitsWith(4).out()).contains("1 robot not tied");
    }

    @Test
    void strictYieldsToADifferenceAndShowsInTheReport() throws Exception {
        Path file = file(inDegrees());
        Path expected = output(folder, 0, "replay", file);
        Path junit = folder.resolve("report.xml");

        homeward("replay", file, "--expect", expected, "--strict", "--gamma", 2).exitsWith(1);
        homeward("replay", file, "--expect", expected, "--strict", "--junit", junit)
                .exitsWith(4);

        assertThat(Report.read(junit).cases().get("strict")).startsWith("failure");
    }

    @Test
    void findingsAreComparedInUpdatesAndAtTheEndButNotTheirWordingNorWithAnOlderFolder() throws IOException {
        Path file = file(twoDatums("r", HOME.moved(5, 0)), FLUSH);
        Path expected = output(folder, 0, "replay", file);
        Path summary = expected.resolve("summary.json");

        edit(summary, "are converted", "were changed");
        homeward("replay", file, "--expect", expected).exitsWith(0);

        edit(expected.resolve("updates.jsonl"), "\"mended\":true", "\"mended\":false");
        assertThat(homeward("replay", file, "--expect", expected).exitsWith(1).out())
                .containsPattern("published findings .* the mended units of 'r' in map 'r' is new in batch 1");
        homeward("replay", file, "--expect", expected, "--compare", "final").exitsWith(0);

        edit(summary, "\"units\"", "\"slip\"");
        assertThat(homeward("replay", file, "--expect", expected, "--compare", "final")
                        .exitsWith(1)
                        .out())
                .contains("final findings");

        edit(summary, "were changed", "are converted");
        edit(summary, "\"findings\"", "\"unknown\"");
        homeward("replay", file, "--expect", expected).exitsWith(0);
    }
}
