package dev.homeward.app;

import static dev.homeward.app.Events.step;
import static dev.homeward.app.Run.homeward;
import static dev.homeward.app.Run.output;
import static dev.homeward.app.Run.summary;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What may be wrong is said on the screen and in summary.json, and leaves the exit status alone. */
class WarningsTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {" café ", "Café", "café\u00a0", "\ufeffcafé", "cafe\u0301", "ｃafé"})
    void mapsWhoseNamesLookAlikeStayApartWithOneWarning(String other) throws IOException {
        Path file = Events.file(folder, step("café", 0), step(other, 0), step(other, 1), step("café", 1));

        Path out = output(folder, 0, "replay", file);

        assertThat(summary(out).get("maps").asInt()).isEqualTo(2);
        assertThat(warnings(out)).singleElement().asString().contains("'café'", "'" + other + "'", "are two maps");
    }

    @Test
    void aMistypedFieldDrawsOneWarningAndRejectsNothing() throws IOException {
        String closure =
                "{\"type\":\"closure\",\"robot\":\"r\",\"toRobot\":\"s\",\"from\":%d,\"to\":0,\"dx\":-%d,\"dy\":0,\"dtheta\":0,\"sigma\":[1,1,1]}";
        Path file = Events.file(
                folder, Events.step("r", 0), Events.step("r", 1), closure.formatted(1, 1), closure.formatted(2, 2));

        for (String command : List.of("solve", "replay")) {
            assertThat(summary(output(folder, 0, command, file)).get("warnings"))
                    .singleElement()
                    .asString()
                    .contains("'toRobot'", "'to_robot'");
        }
    }

    @Test
    void robotsAreComparedWithinTheirMap() throws IOException {
        Path file =
                Events.file(folder, inMap("a", step("mop", 0)), inMap("a", step("MOP", 0)), inMap("b", step("Mop", 0)));

        assertThat(homeward("solve", file).exitsWith(0).err())
                .contains("warning: 'mop' and 'MOP' are two robots of map 'a'")
                .doesNotContain("Mop");
    }

    @Test
    void theSummaryKeepsTwentyWarningsOfAKind() throws IOException {
        String[] lines = IntStream.range(0, 100)
                .mapToObj(i -> step("r" + i / 2 + " ".repeat(i % 2), 0))
                .toArray(String[]::new);

        assertThat(warnings(output(folder, 0, "solve", Events.file(folder, lines))))
                .hasSize(21)
                .endsWith("further similar names are not shown");
    }

    @ParameterizedTest
    @ValueSource(strings = {"solve", "replay"})
    void aRobotThatEndsUntiedIsNamedAndOneThatALinkHasPlacedIsNot(String command) throws IOException {
        String link =
                "{\"type\":\"closure\",\"robot\":\"a\",\"from\":1,\"to_robot\":\"b\",\"to\":1,\"dx\":0,\"dy\":2,\"dtheta\":0,\"sigma\":[1,1,1]}";
        String[] lines = Stream.of(step("a", 0), step("b", 0), step("c", 0), link)
                .map(line -> inMap("m", line))
                .toArray(String[]::new);

        assertThat(warnings(output(folder, 0, command, Events.file(folder, lines))))
                .singleElement()
                .asString()
                .startsWith("map 'm' ends with 1 robot not tied to its frame ('c')");
    }

    @ParameterizedTest
    @ValueSource(strings = {"solve", "replay"})
    void aSlipIsToldCountedAndListed(String command) throws IOException {
        Path out = output(folder, 0, command, driveWithASlip(), "--robust");

        assertThat(warnings(out)).singleElement().asString().contains("slipped", "from pose 20 to pose 21");
        assertThat(summary(out).get("slips").asInt()).isEqualTo(1);
        assertThat(out.resolve("discounted.csv")).content().contains("r,odometry,r,20,r,21,");
    }

    @ParameterizedTest
    @ValueSource(strings = {"solve", "replay"})
    void aBadFitIsToldAtTheMapsEnd(String command) throws IOException {
        assertThat(homeward(command, driveWithASlip()).exitsWith(0).err()).contains("warning: map 'r': ", "--robust");
    }

    /** The times are of poses 1 and on, as the first odometry gives pose 0 none. */
    @ParameterizedTest
    @CsvSource({
        "1766000000.5 1766000001 1766000002, 1766000000 1766000000.5 1766000001 1766000002",
        "null 10 null 11 null null 14 null, 9 9.5 10 10.5 11 12 13 14 15",
        "null 10 null, 8 9 10 11",
        "null null, 0 1 2"
    })
    void posesWithoutATimeGetOneAtThePaceOfTheOthers(String given, String expected) throws IOException {
        Path out = output(folder, 0, "solve", timed(given));

        assertThat(tumTimes(out)).isEqualTo(expected);
        assertThat(warnings(out)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "1766000000123456789 1766000000223456789, nanoseconds",
        "1766000000123 1766000000223, milli-",
        "-1e308 1e308, nanoseconds",
        "1 2 2, do not rise",
        "5 6 1, do not rise"
    })
    void timesThatEvoWouldMisreadDrawAWarning(String given, String cause) throws IOException {
        assertThat(warnings(output(folder, 0, "solve", timed(given))))
                .singleElement()
                .asString()
                .contains("r.tum: ", cause);
    }

    @Test
    void idsThatADoubleCannotTellApartAreNoTimes() throws IOException {
        long symbol = (long) 'a' << 56;

        Path out = output(folder, 0, "solve", Events.file(folder, step("r", symbol), step("r", symbol + 1)));

        assertThat(tumTimes(out)).isEqualTo("0 1 2");
        assertThat(warnings(out)).singleElement().asString().contains("count from 0");
    }

    /** Along x, with a fix at each pose. One step of the odometry is 5 m too long. */
    private Path driveWithASlip() throws IOException {
        List<String> lines = new ArrayList<>();
        for (int id = 1; id <= 40; id++) {
            lines.add(step("r", id - 1).replace("\"dx\":1", id == 21 ? "\"dx\":6" : "\"dx\":1"));
            lines.add("{\"type\":\"prior\",\"robot\":\"r\",\"id\":" + id + ",\"x\":" + id
                    + ",\"y\":0,\"sigma\":[0.1,0.1]}");
        }
        return Events.file(folder, lines.toArray(String[]::new));
    }

    private Path timed(String times) throws IOException {
        List<String> lines = new ArrayList<>();
        for (String time : times.split(" ", -1)) {
            lines.add(step("r", lines.size()).replace("{", "{\"time\":" + time + ","));
        }
        return Events.file(folder, lines.toArray(String[]::new));
    }

    private static String inMap(String map, String event) {
        return event.replace("{", "{\"map\":\"" + map + "\",");
    }

    private static String tumTimes(Path out) throws IOException {
        return Files.readString(out.resolve("r.tum"))
                .replaceAll("(\\.0)? .*\n", " ")
                .strip();
    }

    private static List<String> warnings(Path out) throws IOException {
        return summary(out).get("warnings").valueStream().map(JsonNode::asText).toList();
    }
}
