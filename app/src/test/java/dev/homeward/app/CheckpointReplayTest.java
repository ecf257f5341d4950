package dev.homeward.app;

import static dev.homeward.app.Run.homeward;
import static dev.homeward.app.Run.output;
import static dev.homeward.app.Run.summary;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.homeward.app.internal.testing.TestFleet;
import dev.homeward.publisher.internal.json.EventJson;
import dev.homeward.publisher.internal.json.UpdateJson;
import dev.homeward.publisher.internal.recording.RecordingWriter;
import dev.homeward.publisher.internal.state.MapCheckpoint;
import dev.homeward.simulator.internal.Scenarios;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.Envelope;
import dev.homeward.solver.internal.MapDriver;
import dev.homeward.solver.internal.MapEngine;
import dev.homeward.solver.internal.MapEvent;
import dev.homeward.solver.internal.Pace;
import dev.homeward.solver.internal.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Recordings that start in the middle of a map. */
class CheckpointReplayTest {
    private static final EstimatorOptions SITE_OPTIONS = EstimatorOptions.defaults()
            .withWindow(10)
            .withHistory(80)
            .withRobust(true)
            .withCovariance(true);

    private final List<String> published = new ArrayList<>();

    @TempDir
    Path folder;

    /** Solves all events in batches, and records those after the first {@code skipped} batches. */
    private Path record(String name, List<MapEvent> events, EstimatorOptions options, int batch, int skipped)
            throws IOException {
        String map = events.get(0).map();
        MapEngine engine = MapDriver.create(map, options, new Workspace()).engine();
        Path file = folder.resolve(name + ".jsonl");
        published.clear();
        try (RecordingWriter recording = new RecordingWriter(Files.newOutputStream(file))) {
            recording.settings(map, options);
            for (int start = 0; start < events.size(); start += batch) {
                boolean recorded = engine.seq() >= skipped;
                if (skipped > 0 && engine.seq() == skipped) {
                    recording.checkpoint(new MapCheckpoint(map, skipped, 0, engine.snapshot()));
                }
                for (MapEvent event : events.subList(start, Math.min(events.size(), start + batch))) {
                    engine.accept(event.event(), Envelope.NONE);
                    if (recorded) {
                        recording.event(event, new Envelope(0, 0, EventJson.toBytes(event)));
                    }
                }
                BatchReport report = engine.closeBatch();
                List<byte[]> parts = UpdateJson.toParts(report);
                if (recorded) {
                    parts.forEach(part -> published.add(new String(part, UTF_8)));
                    recording.batchEnd(map, engine.seq());
                }
            }
            recording.end();
        }
        return file;
    }

    private Path recordSite(String name, int skipped) throws IOException {
        return record(
                name, TestFleet.flushed(TestFleet.all(Scenarios.site(2, 200, 0.1, 1))), SITE_OPTIONS, 20, skipped);
    }

    @Test
    void theFilesHoldWhatTheCheckpointHeldAndEndAsThoseOfTheWholeRun() throws IOException {
        Path whole = output(folder, 0, "replay", recordSite("whole", 0));
        Path later = output(folder, 0, "replay", recordSite("later", 30));

        assertThat(Files.readAllLines(later.resolve("updates.jsonl")))
                .isNotEmpty()
                .isEqualTo(published);
        List<String> poses = Files.readAllLines(later.resolve("poses.csv"));
        assertThat(poses)
                .isSubsetOf(Files.readAllLines(whole.resolve("poses.csv")))
                .hasSizeLessThan(400);
        assertThat(poses).as("a view that was kept long before").anyMatch(row -> row.startsWith("site,robot-1,0,"));
        assertThat(Files.readAllLines(later.resolve("landmarks.csv")))
                .containsExactlyInAnyOrderElementsOf(Files.readAllLines(whole.resolve("landmarks.csv")));
        assertThat(summary(later).get("maps").asInt()).isOne();
        assertThat(summary(later).get("poses").asInt()).isEqualTo(poses.size() - 1);
        assertThat(later.resolve("map.svg")).content().contains("landmark").doesNotContain("NaN");
    }

    @Test
    void aMapWithoutSettingsKeepsThoseOfItsCheckpoint() throws IOException {
        List<String> lines = new ArrayList<>(Files.readAllLines(recordSite("later", 30)));
        assertThat(lines.remove(1)).contains("\"settings\"");

        Path out = output(folder, 0, "replay", Files.write(folder.resolve("edited.jsonl"), lines));

        assertThat(Files.readAllLines(out.resolve("updates.jsonl"))).isEqualTo(published);
    }

    @Test
    void expectPassesTheSameRunAndJudgesAChangedOneByItsTolerances() throws IOException {
        Path file = record("hall", TestFleet.events("hall", 150), EstimatorOptions.defaults(), 5, 20);
        Path expected = output(folder, 0, "replay", file);

        homeward("replay", file, "--expect", expected).exitsWith(0);
        homeward("replay", file, "--expect", expected, "--window", 60).exitsWith(1);
        homeward(
                        "replay",
                        file,
                        "--expect",
                        expected,
                        "--window",
                        60,
                        "--position-tolerance",
                        5,
                        "--angle-tolerance",
                        1,
                        "--iteration-tolerance",
                        100)
                .exitsWith(0);
    }

    @Test
    void solveAndOtherBatchesStartFromTheCheckpointToo() throws IOException {
        Path file = record("hall", TestFleet.events("hall", 150), EstimatorOptions.defaults(), 5, 20);

        for (Path out : List.of(output(folder, 0, "solve", file), output(folder, 0, "replay", file, "--batch", 7))) {
            assertThat(summary(out).get("poses").asInt()).isEqualTo(150);
            assertThat(summary(out).get("gaps").asInt()).isZero();
        }
    }

    @Test
    void aCheckpointInTheMiddleOfASideSolveEndsAtTheOptimum() throws IOException {
        List<MapEvent> events = TestFleet.events("hall", 150);
        MapDriver driver = MapDriver.create("hall", EstimatorOptions.defaults(), new Workspace());
        MapEngine engine = driver.engine();
        int taken = events.size() * 2 / 3;
        for (MapEvent event : events.subList(0, taken)) {
            driver.accept(event.event(), Envelope.NONE, engine.options(), Pace.within(1));
            driver.close();
        }
        assertThat(driver.sideSolve()).isNotNull();
        Path file = folder.resolve("midway.jsonl");
        try (RecordingWriter recording = new RecordingWriter(Files.newOutputStream(file))) {
            recording.checkpoint(new MapCheckpoint("hall", engine.seq(), 0, engine.snapshot()));
            for (MapEvent event : events.subList(taken, events.size())) {
                recording.event(event, new Envelope(0, 0, EventJson.toBytes(event)));
            }
            recording.end();
        }
        Path whole = output(folder, 0, "solve", record("whole", events, EstimatorOptions.defaults(), 5, 0));

        for (String command : List.of("solve", "replay")) {
            Path out = output(folder, 0, command, file);
            assertThat(summary(out).get("poses").asInt()).isEqualTo(150);
            assertThat(summary(out).get("cost").asDouble())
                    .isCloseTo(summary(whole).get("cost").asDouble(), withinPercentage(0.1));
        }
    }

    @Test
    void aCheckpointOfSeveralLinesIsJoinedAndAnyDamageToItStopsTheReplay() throws IOException {
        Path file = record("large", TestFleet.events("large", 4_000), EstimatorOptions.defaults(), 4_000, 2);
        List<String> lines = Files.readAllLines(file);
        assertThat(lines.get(3)).startsWith("{\"type\":\"checkpoint\"");
        assertThat(Files.readAllLines(output(folder, 0, "replay", file).resolve("updates.jsonl")))
                .startsWith(published.toArray(String[]::new));

        damaged(lines, copy -> copy.remove(2)).failsWith("part 1 of");
        damaged(lines, copy -> copy.remove(3)).failsWith("part 2 of");
        damaged(lines, copy -> copy.subList(3, copy.size()).clear()).failsWith("part 2 of");
        damaged(lines, copy -> copy.set(2, copy.get(2).substring(0, 1_000))).failsWith("line 3");
        damaged(lines, copy -> copy.set(3, copy.get(3).replaceFirst("AAAA", "AAAB")))
                .failsWith("map 'large'");
    }

    private Run damaged(List<String> lines, Consumer<List<String>> damage) throws IOException {
        List<String> copy = new ArrayList<>(lines);
        damage.accept(copy);
        return homeward("replay", Files.write(folder.resolve("damaged.jsonl"), copy));
    }

    @Test
    void aMapThatHasLostEventsIsReplacedByItsNextCheckpoint() throws IOException {
        List<String> lines =
                new ArrayList<>(Files.readAllLines(recordSite("early", 5)).subList(0, 60));
        lines.add("{\"type\":\"inexact\",\"map\":\"site\",\"reason\":\"its events have expired\"}");
        List<String> later = Files.readAllLines(recordSite("later", 30));
        lines.addAll(later.subList(1, later.size()));

        Run run =
                homeward("replay", Files.write(folder.resolve("joined.jsonl"), lines), "--out", folder.resolve("out"));

        assertThat(run.exitsWith(3).err()).contains("lacks part of map 'site' (its events have expired)");
        assertThat(Files.readAllLines(folder.resolve("out/updates.jsonl"))).endsWith(published.toArray(String[]::new));
    }
}
