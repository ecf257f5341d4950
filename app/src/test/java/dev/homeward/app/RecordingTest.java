package dev.homeward.app;

import static dev.homeward.app.Run.homeward;
import static dev.homeward.app.Run.jsonLines;
import static dev.homeward.app.Run.output;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.homeward.publisher.internal.json.EventJson;
import dev.homeward.publisher.internal.json.UpdateJson;
import dev.homeward.publisher.internal.recording.RecordingWriter;
import dev.homeward.simulator.internal.Scenarios;
import dev.homeward.simulator.internal.Simulation;
import dev.homeward.simulator.internal.Step;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.Envelope;
import dev.homeward.solver.internal.GeoOrigin;
import dev.homeward.solver.internal.MapDriver;
import dev.homeward.solver.internal.MapEngine;
import dev.homeward.solver.internal.MapEvent;
import dev.homeward.solver.internal.Refusal;
import dev.homeward.solver.internal.RejectReason;
import dev.homeward.solver.internal.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Drives estimators as a worker would, with batches at random, and records them. */
class RecordingTest {
    private static final EstimatorOptions EARLY =
            EstimatorOptions.defaults().withWindow(7).withGamma(0.7);
    private static final EstimatorOptions LATE =
            EARLY.withRobust(true).withRotationCost(EstimatorOptions.RotationCost.SCALED);

    @TempDir
    Path folder;

    private final Map<String, MapDriver> maps = new LinkedHashMap<>();
    private final List<String> published = new ArrayList<>();
    private Path file;
    private RecordingWriter recording;

    @BeforeEach
    void startRecording() throws IOException {
        file = folder.resolve("recording.jsonl");
        recording = new RecordingWriter(Files.newOutputStream(file));
        recording.settings(null, EARLY);
    }

    @Test
    void replayYieldsThePublishedUpdatesBitForBit() throws IOException {
        drive();
        for (String map : maps.keySet()) {
            accept(new MapEvent(map, new Event.Flush()));
            closeBatch(map);
        }

        assertThat(replayedUpdates()).isEqualTo(published);
    }

    @Test
    void aMapThatDidNotEndWithAFlushGetsOneMoreUpdate() throws IOException {
        drive();

        assertThat(replayedUpdates())
                .startsWith(published.toArray(String[]::new))
                .hasSize(published.size() + 2);
    }

    @Test
    void anOptionOverridesItsOwnSettingAndNoOther() throws IOException {
        drive();
        List<String> recorded = replayedUpdates();

        assertThat(replayedUpdates("--window", 7)).isEqualTo(recorded);
        assertThat(replayedUpdates("--window", 20)).hasSameSizeAs(recorded).isNotEqualTo(recorded);
        assertThat(replayedUpdates("--batch", 1)).hasSize(80);
    }

    @Test
    void rejectedInputKeepsItsBytesAndItsReason() throws IOException {
        byte[] binary = {(byte) 0xff, '\n', 0, '{'};
        byte[] large = "\0".repeat(200_000).getBytes(UTF_8);
        recording.rejected(new Refusal(new Envelope(3, 9, binary), RejectReason.MALFORMED, "not JSON"));
        recording.rejected(new Refusal(new Envelope(3, 10, large), RejectReason.TOO_LARGE, "too large"));
        recording.end();
        recording.close();

        List<JsonNode> rejected = jsonLines(output(folder, 3, "replay", file).resolve("rejected.jsonl"));

        assertThat(rejected).map(line -> line.get("kind").asText()).containsExactly("malformed", "too_large");
        assertThat(Base64.getDecoder().decode(rejected.get(0).get("base64").asText()))
                .isEqualTo(binary);
        assertThat(rejected.get(1).get("text").asText().getBytes(UTF_8)).isEqualTo(large);
    }

    @Test
    void aPriorThatSpannedLinesKeepsItsDatum() throws IOException {
        MapEvent prior = new MapEvent("m", Event.Prior.ofPosition("r", 0, 1, 2, 3));
        recording.event(prior, new Envelope(0, 0, "{\n}".getBytes(UTF_8), new GeoOrigin(52, 8.5)));
        recording.close();

        assertThat(file).content().contains("\"datum\":[52.0,8.5]}\n");
    }

    @Test
    void anEventThatSpannedLinesIsRecordedOnOne() throws IOException {
        recording.event(
                new MapEvent("m", new Event.End()),
                new Envelope(0, 0, "{\n\"type\":\"end\",\n\"map\":\"m\"}".getBytes(UTF_8)));

        assertThat(replayedUpdates()).hasSize(1);
    }

    @Test
    void aRecordingThatLacksTheStartOfAMapSaysSo() throws IOException {
        accept(Scenarios.cleaning(1, 0, 1).next().events().get(0));
        recording.batchEnd("robot", 41);
        recording.end();
        recording.close();

        assertThat(homeward("replay", file).exitsWith(3).err()).contains("lacks part of map 'robot'");
    }

    private void drive() throws IOException {
        Random random = new Random(1);
        Simulation fleet = Scenarios.fleet(2, 1, 40, 0.1, 1);
        for (Step step = fleet.next(); step != null; step = fleet.next()) {
            for (MapEvent event : step.events()) {
                accept(event);
                if (random.nextInt(5) == 0) {
                    closeBatch(event.map());
                }
            }
        }
        for (String map : maps.keySet()) {
            closeBatch(map);
        }
    }

    private void accept(MapEvent event) throws IOException {
        maps.computeIfAbsent(event.map(), map -> MapDriver.create(map, EARLY, new Workspace()))
                .engine()
                .accept(event.event(), Envelope.NONE);
        recording.event(event, new Envelope(0, 0, EventJson.toBytes(event)));
    }

    /** One map changes its settings on the way. */
    private void closeBatch(String map) throws IOException {
        MapEngine engine = maps.get(map).engine();
        if (!maps.get(map).isOpen()) {
            return;
        }
        BatchReport report = engine.closeBatch();
        UpdateJson.toParts(report).forEach(part -> published.add(new String(part, UTF_8)));
        recording.batchEnd(map, engine.seq());
        if (map.equals("robot-2") && engine.seq() == 8) {
            engine.reconfigure(LATE);
            recording.settings(map, LATE);
        }
    }

    private List<String> replayedUpdates(Object... options) throws IOException {
        recording.end();
        recording.close();
        List<Object> args = new ArrayList<>(List.of("replay", file));
        args.addAll(List.of(options));
        return Files.readAllLines(output(folder, 0, args.toArray()).resolve("updates.jsonl"));
    }
}
