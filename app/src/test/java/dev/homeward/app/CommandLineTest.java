package dev.homeward.app;

import static dev.homeward.app.Events.step;
import static dev.homeward.app.Run.homeward;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CommandLineTest {
    @TempDir
    Path folder;

    private Path sixSteps;

    @BeforeEach
    void writeEvents() throws IOException {
        sixSteps =
                Events.file(folder, step("r", 0), step("r", 1), step("r", 2), step("r", 3), step("r", 4), step("r", 5));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"demo", "run", "broker", "send", "record", "replay", "check", "solve", "import", "simulate"})
    void everyCommandIsListedAndEachOfItsOptionsIsInTheDocs(String command) throws IOException {
        String docs = Files.readString(Path.of(System.getProperty("homeward.root"), "docs", "commands.md"));
        String help = homeward(command, "--help").exitsWith(0).out();
        List<String> options = Pattern.compile("(?m)(?<=^ {6})--[\\[\\]a-z-]+")
                .matcher(help)
                .results()
                .map(MatchResult::group)
                .toList();

        assertThat(homeward("--help").exitsWith(0).out()).containsPattern("\n  " + command + " +[A-Z]");
        assertThat(homeward("help", command).out()).isEqualTo(help);
        assertThat(options).isNotEmpty().allSatisfy(option -> assertThat(docs).contains("`" + option));
    }

    @Test
    void misuseEndsWithStatus2AndOneClearMessage() throws IOException {
        homeward().failsWith("Commands:");
        homeward("--log-level", "warn").failsWith("Missing required subcommand");
        homeward("replya").failsWith("Did you mean");
        homeward("replay").failsWith("Missing required parameter: 'FILE'");
        homeward("replay", sixSteps, "--window", "0").failsWith("--window must be at least 1, but is 0");
        homeward("replay", sixSteps, "--gamma", "NaN").failsWith("--gamma must be positive");
        homeward("replay", sixSteps, "--batch", "0").failsWith("--batch must be at least 1");
        homeward("replay", sixSteps, "--log-level", "loud").failsWith("--log-level must be one of");
        homeward("solve", folder.resolve("nothing")).failsWith("there is no such file");
        homeward("solve", folder).failsWith("it is a folder");
        homeward("solve", sixSteps, "--out", Events.file(folder)).failsWith("is in the way");
        homeward("solve", sixSteps, "--config", folder.resolve("nothing")).failsWith("there is no such file");
        homeward("solve", sixSteps, "--config", folder).failsWith(folder.toString());
    }

    @Test
    void theCommandLineBeatsAVariableWhichBeatsTheFile() throws IOException {
        Path config = Files.writeString(
                folder.resolve("homeward.properties"), "batch=6\nreplay.batch = 4 \r\n", StandardCharsets.UTF_16);
        Map<String, String> variables = Map.of("HOMEWARD_CONFIG", config.toString(), "HOMEWARD_BATCH", "3");

        assertThat(homeward("replay", sixSteps).out()).contains("6 batches");
        assertThat(homeward("replay", sixSteps, "--config", config).out()).contains("2 batches");
        assertThat(Run.withEnvironment(variables, "replay", sixSteps).out()).contains("3 batches");
        assertThat(Run.withEnvironment(variables, "replay", sixSteps, "--batch=9")
                        .out())
                .contains("1 batch,");
    }

    @Test
    void aFlagMeansWhatItSaysWhateverItsVariableHolds() {
        Path list = folder.resolve("discounted.csv");
        for (String variable : List.of("true", "false")) {
            Map<String, String> environment = Map.of("HOMEWARD_ROBUST", variable, "HOMEWARD_OUT", folder.toString());

            Run.withEnvironment(environment, "solve", sixSteps).exitsWith(0);
            assertThat(Files.exists(list)).isEqualTo(variable.equals("true"));
            Run.withEnvironment(environment, "solve", sixSteps, "--robust").exitsWith(0);
            assertThat(list).exists();
            Run.withEnvironment(environment, "solve", sixSteps, "--no-robust").exitsWith(0);
            assertThat(list).doesNotExist();
        }
    }

    @Test
    void aBadDefaultIsTracedToItsOrigin() throws IOException {
        Path config = Files.writeString(folder.resolve("homeward.properties"), "windwo=5");

        Run.withEnvironment(Map.of("HOMEWARD_WINDOW", "wide"), "replay", sixSteps)
                .failsWith("set by HOMEWARD_WINDOW");
        homeward("replay", sixSteps, "--config", config).failsWith("name no option: windwo");
    }

    @Test
    void theFileSetsOptionsForTheMapsThatMatchOverAllElse() throws IOException {
        Path config =
                Files.writeString(folder.resolve("homeward.properties"), "map.*.window=7\nmap.no.such-*.history=3");

        JsonNode summary = Run.summary(Run.output(folder, 0, "replay", sixSteps, "--config", config, "--window", 9));

        assertThat(summary.at("/settings/window").asInt()).isEqualTo(7);
        assertThat(summary.at("/settings/history").asInt()).isEqualTo(20_000);
    }

    @ParameterizedTest
    @CsvSource({
        "map.a.robsut=true, name no option: map.a.robsut",
        "map..robust=true, name no option",
        "map.a.window=0, window must be at least 1",
        "map.a.window=wide, that is no number",
        "map.a.robust=yes, robust cannot be 'yes'"
    })
    void aBadRuleIsNamed(String line, String message) throws IOException {
        homeward("replay", sixSteps, "--config", Files.writeString(folder.resolve("homeward.properties"), line))
                .failsWith(message);
    }
}
