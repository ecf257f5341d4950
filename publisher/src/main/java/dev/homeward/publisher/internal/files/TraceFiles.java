package dev.homeward.publisher.internal.files;

import dev.homeward.publisher.internal.json.Json;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.Update;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.Iteration;
import dev.homeward.solver.internal.MapDriver;
import dev.homeward.solver.internal.MapEngine;
import dev.homeward.solver.internal.Tracer;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Writes trace.csv, with a row for each Newton iteration that an update counts, and multipliers.csv, with a row for each pose.
 * Rows go out as each solve ends, so a whole file in one batch takes no more memory than a stream.
 */
public final class TraceFiles implements Closeable {
    private final CsvWriter trace;
    private final CsvWriter multipliers;

    /** A write inside a batch must not break the solver off, so its failure waits here. */
    private @Nullable IOException failure;

    /** Closing closes both streams. */
    public TraceFiles(OutputStream trace, OutputStream multipliers) throws IOException {
        this.trace = new CsvWriter(
                trace, "map,seq,solve,scope,trial,iteration,cost_before,cost,step,share,matrix,damping,violation");
        this.multipliers = new CsvWriter(multipliers, "map,robot,id,lambda");
    }

    /** For each map, when it is created or restored. */
    public void watch(MapDriver driver) throws IOException {
        requireNoFailure();
        driver.trace(new MapTracer(driver.map(), driver.engine()));
    }

    /** After each batch. Its rows have been written by then, and this tells if that failed. */
    public void batch(BatchReport report) throws IOException {
        requireNoFailure();
    }

    /** After a map's last batch. */
    public void ended(String map, MapEngine engine) throws IOException {
        engine.forEachMultiplier((pose, multiplier) -> writeMultiplier(map, pose, multiplier));
        requireNoFailure();
    }

    @Override
    public void close() throws IOException {
        try (multipliers) {
            trace.close();
        }
    }

    private void writeMultiplier(String map, PoseId pose, double multiplier) {
        // Adding zero turns −0.0 into 0.0.
        write(
                multipliers,
                CsvWriter.text(map),
                CsvWriter.text(pose.robot()),
                Long.toString(pose.id()),
                Json.number(multiplier + 0.0));
    }

    private void write(CsvWriter file, String... cells) {
        try {
            if (failure == null) {
                file.row(cells);
            }
        } catch (IOException e) {
            failure = e;
        }
    }

    private void requireNoFailure() throws IOException {
        if (failure != null) {
            throw failure;
        }
    }

    private final class MapTracer implements Tracer {
        private final String map;
        private final MapEngine engine;
        private long seq;
        private long solves;

        MapTracer(String map, MapEngine engine) {
            this.map = map;
            this.engine = engine;
        }

        @Override
        public void solved(Update.Scope scope, List<Iteration> iterations) {
            long open = engine.seq() + 1;
            solves = open == seq ? solves + 1 : 1;
            seq = open;
            String solve =
                    String.join(",", CsvWriter.text(map), Long.toString(seq), Long.toString(solves), Json.label(scope));
            for (Iteration iteration : iterations) {
                write(
                        trace,
                        solve,
                        Integer.toString(iteration.trial()),
                        Integer.toString(iteration.number()),
                        CsvWriter.numbers(
                                iteration.costBefore(), iteration.cost(), iteration.step(), iteration.share()),
                        Json.label(iteration.matrix()),
                        CsvWriter.numbers(iteration.damping(), iteration.violation()));
            }
        }

        @Override
        public void retired(PoseId pose, double multiplier) {
            writeMultiplier(map, pose, multiplier);
        }
    }
}
