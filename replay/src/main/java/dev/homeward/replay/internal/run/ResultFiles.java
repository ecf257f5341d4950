package dev.homeward.replay.internal.run;

import dev.homeward.ingest.internal.events.Input;
import dev.homeward.publisher.internal.archive.Archive;
import dev.homeward.publisher.internal.archive.ArchivedMap;
import dev.homeward.publisher.internal.disk.StagedFolder;
import dev.homeward.publisher.internal.files.GeoJsonWriter;
import dev.homeward.publisher.internal.files.OutputFolder;
import dev.homeward.publisher.internal.files.Summary;
import dev.homeward.publisher.internal.files.TraceFiles;
import dev.homeward.replay.internal.truth.Accuracy;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.MapDriver;
import dev.homeward.solver.internal.MapEngine;
import dev.homeward.solver.internal.Refusal;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** All that a run writes: the results, and what they came from. */
final class ResultFiles implements Closeable {
    private final OutputFolder results;
    private final Provenance provenance;
    private final @Nullable TraceFiles trace;

    ResultFiles(StagedFolder folder, RunOptions options, Replay.Batching batching, List<Path> inputs)
            throws IOException {
        boolean streaming = !(batching instanceof Replay.Batching.WholeFile);
        results = new OutputFolder(folder, streaming, inputs);
        provenance = new Provenance(
                options, batching, streaming ? folder.create(OutputFolder.INPUTS) : OutputStream.nullOutputStream());
        trace = options.trace()
                ? new TraceFiles(folder.create(OutputFolder.TRACE), folder.create(OutputFolder.MULTIPLIERS))
                : null;
    }

    void started(MapDriver driver) throws IOException {
        if (trace != null) {
            trace.watch(driver);
        }
    }

    void ended(String map, MapEngine engine) throws IOException {
        if (trace != null) {
            trace.ended(map, engine);
        }
    }

    void input(Input input, long line) throws IOException {
        provenance.note(input, line);
    }

    void batch(BatchReport report, EstimatorOptions options) throws IOException {
        provenance.note(options);
        if (trace != null) {
            trace.batch(report);
        }
        results.update(report);
    }

    void rejected(Refusal refusal) throws IOException {
        results.rejected(refusal);
    }

    void discounted(String map, List<Link> links) throws IOException {
        results.discounted(map, links);
    }

    void finish(
            Archive archive,
            @Nullable Accuracy accuracy,
            Map<ArchivedMap, GeoJsonWriter.Globe> globes,
            Summary summary,
            Notices notices)
            throws IOException {
        close();
        results.writeTracks(archive, globes);
        results.finish(archive, accuracy, summary, warning -> notices.warn("doubts about times", warning), json -> {
            if (accuracy != null) {
                accuracy.writeTo(json);
            }
            provenance.writeTo(json);
        });
    }

    @Override
    public void close() throws IOException {
        try (results;
                trace) {
            provenance.close();
        }
    }
}
