package dev.homeward.bench.internal.data;

import dev.homeward.ingest.internal.events.Input;
import dev.homeward.ingest.internal.files.InputFile;
import dev.homeward.ingest.internal.graph.Noise;
import dev.homeward.ingest.internal.tables.PoseCsvReader;
import dev.homeward.ingest.internal.text.NamedInput;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.MapEvent;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A folder of reference data: {@code graphs/NAME.g2o} or {@code streams/NAME.jsonl}, and {@code answers/}. */
public record Datasets(Path folder) {
    /** With the optimum as the reference, or the truth where no optimum is given. */
    public Dataset load(String name) throws IOException {
        boolean hasOptimum = Files.exists(folder.resolve("answers/" + name + ".optimum.csv"));
        return load(name, name + (hasOptimum ? ".optimum" : ".truth"));
    }

    public Dataset load(String name, String answer) throws IOException {
        return new Dataset(events(name), reference(answer));
    }

    public List<MapEvent> events(String name) throws IOException {
        Path file = Stream.of(
                        "graphs/%s.g2o", "graphs/%s.txt", "streams/%s.jsonl", "streams/%s.jsonl.gz", "site/%s.jsonl.gz")
                .map(pattern -> folder.resolve(pattern.formatted(name)))
                .filter(Files::exists)
                .findFirst()
                .orElseThrow(() -> new IOException(folder + " holds no input named '" + name + "'"));
        List<MapEvent> events = new ArrayList<>();
        Consumer<String> warnings = System.err::println;
        try (InputFile inputs = InputFile.open(NamedInput.open(file.toString()), Noise.COVARIANCE, warnings)) {
            for (Input input = inputs.next(); input != null; input = inputs.next()) {
                if (!(input instanceof Input.Accepted accepted)) {
                    throw new IOException(file + " holds something other than events: " + input);
                }
                events.add(accepted.event());
            }
        }
        return events;
    }

    private Map<PoseId, Pose2> reference(String answer) throws IOException {
        Map<PoseId, Pose2> reference = new HashMap<>();
        try (PoseCsvReader rows = PoseCsvReader.open(
                NamedInput.open(folder.resolve("answers/" + answer + ".csv").toString()))) {
            for (PoseCsvReader.Row row = rows.next(); row != null; row = rows.next()) {
                reference.put(new PoseId(row.robot(), row.id()), row.pose());
            }
        }
        return reference;
    }
}
