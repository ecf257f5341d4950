package dev.homeward.app;

import static dev.homeward.app.Run.homeward;
import static dev.homeward.app.Run.output;
import static dev.homeward.app.Run.simulate;
import static dev.homeward.app.Run.summary;
import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.publisher.internal.json.Release;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What counts as a difference, and what is named as its cause. */
class DifferenceTest {
    @TempDir
    Path folder;

    private Path input;
    private Path expected;

    @BeforeEach
    void replayOnce() throws IOException {
        input = simulate(folder, "run", "--scenario", "cleaning", "--poses", 100, "--wrong-homing", 0.1);
        expected = output(folder, 0, "replay", input, "--robust");
    }

    private Run compare(Object... options) {
        return homeward(Stream.concat(Stream.of("replay", input, "--expect", expected, "--robust"), Stream.of(options))
                .toArray());
    }

    private static String firstLineOfDifference(Run run) {
        return run.exitsWith(1)
                .out()
                .lines()
                .dropWhile(line -> !line.startsWith("Differs from"))
                .skip(1)
                .findFirst()
                .orElseThrow();
    }

    private static void edit(Path file, String regex, String replacement) throws IOException {
        String text = Files.readString(file);
        assertThat(text).containsPattern(regex);
        Files.writeString(file, text.replaceFirst(regex, replacement));
    }

    @Test
    void anOptionComesFirstWithWhatHasSetIt() throws Exception {
        Path config = Files.writeString(folder.resolve("ci.properties"), "gamma=3");
        Path junit = folder.resolve("report.xml");

        assertThat(firstLineOfDifference(compare("--gamma", 2, "--junit", junit)))
                .matches(" +cause +--gamma is 2, and was 1");
        assertThat(Report.read(junit).cases().get("final poses")).startsWith("failure: --gamma is 2, and was 1");
        assertThat(firstLineOfDifference(compare("--batch", 5))).endsWith("--batch is 5, and was 1");
        assertThat(firstLineOfDifference(compare("--config", config)))
                .endsWith("--gamma is 3 (set by " + config + "), and was 1");
        assertThat(firstLineOfDifference(Run.withEnvironment(
                        Map.of("HOMEWARD_WINDOW", "5"), "replay", input, "--expect", expected, "--robust")))
                .endsWith("--window is 5 (set by HOMEWARD_WINDOW), and was 50");
        assertThat(firstLineOfDifference(homeward("replay", input, "--expect", expected)))
                .endsWith("--robust is false, and was true");
    }

    @Test
    void aChangeWithoutEffectIsToldButPasses() {
        assertThat(compare("--max-maps", 7).exitsWith(0).out())
                .containsPattern("changed +--max-maps is 7, and was 10000");
        assertThat(compare("--window", 50).exitsWith(0).out()).doesNotContain("changed");
    }

    @Test
    void aChangedEventIsNamedByItsLineHoweverTheFileIsLaidOut() throws IOException {
        List<String> lines = new ArrayList<>(Files.readAllLines(input));
        lines.replaceAll(line -> "  " + line.replace(",", ", ") + "\r");
        lines.add(0, "# Monday");
        Files.write(input, lines);
        assertThat(compare().exitsWith(0).out()).doesNotContain("changed");

        lines.set(30, lines.get(30).replaceFirst("\"dx\":[^,]+", "\"dx\":0.6"));
        Files.write(input, lines);
        assertThat(firstLineOfDifference(compare())).endsWith("the input has changed, first at line 31");

        lines.remove(30);
        Files.write(input, lines);
        assertThat(firstLineOfDifference(compare())).endsWith("first at line 31, and has 1 line less");
    }

    @Test
    void anotherVersionOrNoCauseAtAllIsSaid() throws IOException {
        edit(expected.resolve("summary.json"), "\"slips\": \\d+", "\"slips\": 9");
        assertThat(firstLineOfDifference(compare())).contains("none in the options, the input or the version");

        edit(expected.resolve("summary.json"), "\"homeward\": \"[^\"]+", "\"homeward\": \"0.2.9");
        assertThat(firstLineOfDifference(compare())).endsWith("version is " + Release.NUMBER + ", and was 0.2.9");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "summary.json   | \"cost\": [\\d.]+      | \"cost\": 1              | final cost .* not 1",
                "summary.json   | \"slips\": \\d+        | \"slips\": 9             | totals +slips \\d+, not 9",
                "summary.json   | \"discounted\": \\d+   | \"discounted\": 0        | totals +discounted \\d+, not 0",
                "summary.json   | \"warnings\": \\[[^\\]]* | \"warnings\": [\"lost\" | warnings .* gone is \"lost\"",
                "discounted.csv | \\n.*                  | ''                       | discounted .* the homing from .* is newly discounted",
                "poses.csv      | robot,robot,2,1.0,     | robot,robot,2,1.5,       | final times .* pose 2 of 'robot' has the time 1.0, not the time 1.5",
                "updates.jsonl  | \"time\":1.0,          | ''                       | published times .* not no time",
                "updates.jsonl  | \"cost\":0.0           | \"cost\":0.0,\"waiting\":2 | waiting events .* leaves 0 waiting, not 2",
                "updates.jsonl  | \"cost\":0.0           | \"cost\":3.0             | published costs .* not 3",
            })
    void allThatAUserReliesOnIsCompared(String file, String regex, String replacement, String difference)
            throws IOException {
        edit(expected.resolve(file), regex, replacement);

        assertThat(compare().exitsWith(1).out()).containsPattern(difference);
    }

    @Test
    void theWorstPositionAndTheWorstAngleAreBothNamed() throws IOException {
        Path line = Events.file(folder, Events.step("r", 0), Events.step("r", 1));
        Path before = output(folder, 0, "replay", line);
        edit(before.resolve("poses.csv"), "r,r,1,,1.0,0.0,0.0", "r,r,1,,1.0,0.017,0.5");
        edit(before.resolve("poses.csv"), "r,r,2,,2.0,0.0,0.0", "r,r,2,,2.0,0.186,0.0");

        assertThat(homeward("replay", line, "--expect", before).exitsWith(1).out())
                .contains(
                        "worst: pose 2 of 'r' is off by 0.186 m",
                        "worst angle: pose 1 of 'r' is off by 0.017 m and 0.5 rad");
    }

    @Test
    void comparingFinalIgnoresTheWayButNotTheEndOrAWarning() throws IOException {
        Object[] anotherWay = {
            "--batch", 7, "--compare", "final", "--position-tolerance", 0.001, "--angle-tolerance", 0.001
        };
        Files.delete(expected.resolve("updates.jsonl"));

        compare(anotherWay).exitsWith(0);
        assertThat(compare("--gamma", 2, "--compare", "final").exitsWith(1).out())
                .contains("final poses")
                .doesNotContain("published");
        edit(expected.resolve("summary.json"), "\"warnings\": \\[[^\\]]*", "\"warnings\": [\"lost\"");
        compare(anotherWay).exitsWith(1);
    }

    @Test
    void aRecordingOfAnotherVersionSaysSoWithoutChangingTheResult() throws IOException {
        String step = Events.step("r", 0);
        Path old = Events.file(folder, "{\"type\":\"recording\",\"version\":2}", step);
        Path out = folder.resolve("old");

        assertThat(homeward("replay", old, "--out", out).exitsWith(0).err())
                .contains("of Homeward 0.2.0, and this is version " + Release.NUMBER);
        assertThat(summary(out).get("warnings")).isEmpty();
    }
}
