package dev.homeward.bench.internal.data;

import dev.homeward.ingest.internal.events.Input;
import dev.homeward.ingest.internal.files.InputFile;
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

/** A folder of reference data: {@code graphs/NAME.g2o} or {@code streams/NAME.jsonl}, and {@code answers/}. */
public record Datasets(Path folder) {
    /** With the optimum as the reference, or the truth where no optimum is given. */
    public Dataset load(String name) throws IOException {
        boolean hasOptimum = Files.exists(folder.resolve("answers/" + name + ".optimum.csv"));
        return load(name, name + (hasOptimum ? ".optimum" : ".truth"));
    }

    public Dataset load(String name, String answer) throws IOException {
        Path graph = folder.resolve("graphs/" + name + ".g2o");
        Path stream = folder.resolve("streams/" + name + ".jsonl");
        Path file = Files.exists(graph)
                ? graph
                : Files.exists(stream) ? stream : folder.resolve("streams/" + name + ".jsonl.gz");
        List<MapEvent> events = new ArrayList<>();
        Consumer<String> warnings = System.err::println;
        try (InputFile inputs = InputFile.open(file.toString(), warnings)) {
            for (Input input = inputs.next(); input != null; input = inputs.next()) {
                if (!(input instanceof Input.Accepted accepted)) {
                    throw new IOException(file + " holds something other than events: " + input);
                }
                events.add(accepted.event());
            }
        }
        Map<PoseId, Pose2> reference = new HashMap<>();
        try (PoseCsvReader rows = PoseCsvReader.open(
                NamedInput.open(folder.resolve("answers/" + answer + ".csv").toString()))) {
            for (PoseCsvReader.Row row = rows.next(); row != null; row = rows.next()) {
                reference.put(new PoseId(row.robot(), row.id()), row.pose());
            }
        }
        return new Dataset(events, reference);
    }
}
