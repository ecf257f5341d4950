package dev.homeward.app;

import static dev.homeward.app.Events.distance;
import static dev.homeward.app.Events.end;
import static dev.homeward.app.Events.flush;
import static dev.homeward.app.Events.step;
import static dev.homeward.app.Run.homeward;
import static dev.homeward.app.Run.jsonLines;
import static dev.homeward.app.Run.output;
import static dev.homeward.app.Run.summary;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReplayTest {
    @TempDir
    Path folder;

    @Test
    void aBatchClosesJustBeforeTheEventThatWouldCreateOnePoseTooMany() throws IOException {
        Path file = Events.file(
                folder, step("r", 0), distance("r", 1, 0, 1), step("r", 1), step("r", 2), distance("r", 3, 0, 3));

        assertThat(batches(output(folder, 0, "replay", file))).containsExactly("r 1 2", "r 2 3", "r 3 5");
        assertThat(batches(output(folder, 0, "replay", file, "--batch", 3))).containsExactly("r 1 3", "r 2 5");
    }

    @Test
    void theEndOfTheFileFlushesOnlyMapsThatHaveNotJustFlushed() throws IOException {
        Path file = Events.file(
                folder,
                step("done", 0),
                flush("done"),
                step("waiting", 0),
                distance("waiting", 1, 9, 1),
                flush("waiting"),
                step("open", 0));

        assertThat(batches(output(folder, 3, "replay", file)))
                .containsExactly("done 1 2", "waiting 1 3", "waiting 2 3", "open 1 1");
    }

    @Test
    void solveMakesOneBatchOfEachMapWhateverItsFlushes() throws IOException {
        Path file = Events.file(folder, step("a", 0), flush("a"), step("b", 0), step("a", 1));

        Path out = output(folder, 0, "solve", file, "--history", 1);

        assertThat(summary(out).get("batches").asInt()).isEqualTo(2);
        assertThat(summary(out).get("poses").asInt()).isEqualTo(5);
        assertThat(out.resolve("updates.jsonl")).doesNotExist();
    }

    @Test
    void theSummaryCountsWhatBecameOfEachLine() throws IOException {
        // Odometry says 1 m and homing 1.2 m, equally sure: each is left 1σ off, at a cost of ½.
        Path file = Events.file(
                folder, step("r", 0), step("r", 0), "nonsense", distance("r", 1, 0, 1.2), step("r", 5), end("r"));

        Path out = output(folder, 3, "replay", file);

        JsonNode summary = summary(out);
        assertThat(List.of("version", "maps", "poses", "events", "rejected", "duplicates", "gaps", "diverged"))
                .map(field -> summary.get(field).asInt())
                .containsExactly(3, 1, 4, 5, 1, 1, 1, 0);
        assertThat(summary.get("cost").asDouble()).isCloseTo(1, within(1e-6));
        assertThat(summary.get("solve_ms").asDouble()).isPositive();
        JsonNode rejected = jsonLines(out.resolve("rejected.jsonl")).get(0);
        assertThat(rejected.get("line").asInt()).isEqualTo(3);
        assertThat(rejected.get("text").asText()).isEqualTo("nonsense");
        assertThat(rejected.get("reason").asText()).startsWith("not JSON");
    }

    @Test
    void theErrorAgainstTheTruthIsTheRootMeanSquareWithoutAlignment() throws IOException {
        Path file = Events.file(folder, step("r", 0), step("r", 1), distance("r", 1, 0, 1.2));
        Path truth = Files.writeString(folder.resolve("truth.csv"), "robot,id,x,y\nr,0,0,0\nr,1,1.4,0\nother,2,9,9");

        JsonNode error =
                summary(output(folder, 0, "replay", file, "--truth", truth)).get("truth");

        assertThat(error.get("poses").asInt()).isEqualTo(2);
        assertThat(error.get("odometry_rms").asDouble()).isCloseTo(0.4 / Math.sqrt(2), within(1e-6));
        assertThat(error.get("live_rms").asDouble()).isCloseTo(0.4 / Math.sqrt(2), within(1e-6));
        assertThat(error.get("final_rms").asDouble()).isCloseTo(0.3 / Math.sqrt(2), within(1e-6));
        Run run = homeward("replay", file, "--truth", truth);
        assertThat(run.out()).contains("final 0.2121 m");
        assertThat(run.err()).contains("--truth has 3 poses, and this run only 2");
    }

    @Test
    void aDivergenceGivesStatus3() throws IOException {
        Path file = Run.simulate(folder, "run");

        Path out = output(folder, 3, "replay", file, "--gamma", "1e308");

        assertThat(summary(out).get("diverged").asInt()).isPositive();
        assertThat(summary(out).get("cost").isNumber()).isTrue();
    }

    @Test
    void aFloodOfRejectionsDoesNotFloodTheTerminal() throws IOException {
        Path file = Events.file(folder, step("r", 0), "{}\n".repeat(500));

        Run run = homeward("replay", file).exitsWith(3);

        assertThat(run.err())
                .startsWith("warning: line 2 rejected: 'type' is missing")
                .hasLineCount(6);
        assertThat(run.out()).contains("500 inputs");
    }

    /** Each as "MAP SEQ EVENTS". */
    private static List<String> batches(Path out) throws IOException {
        return jsonLines(out.resolve("updates.jsonl")).stream()
                .map(update -> update.get("map").asText() + " " + update.get("seq") + " " + update.get("events"))
                .toList();
    }

    @Test
    void anUpdateSaysHowManyEventsWait() throws IOException {
        Path file = Events.file(
                folder, Events.step("r", 0), Events.distance("r", 3, 0, 3), Events.step("r", 1), Events.step("r", 2));

        assertThat(Run.jsonLines(output(folder, 0, "replay", file).resolve("updates.jsonl")))
                .map(update -> update.path("waiting").asText())
                .containsExactly("1", "1", "");
    }
}
