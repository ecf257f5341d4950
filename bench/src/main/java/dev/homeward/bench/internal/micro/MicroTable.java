package dev.homeward.bench.internal.micro;

import dev.homeward.bench.internal.data.Datasets;
import dev.homeward.bench.internal.data.Table;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs the JMH benchmarks, and prints their time and allocation. */
public final class MicroTable {
    private MicroTable() {}

    public static void print(Datasets datasets) throws RunnerException {
        Options options = new OptionsBuilder()
                .include(MicroTable.class.getPackageName())
                .param("datasets", datasets.folder().toString())
                .mode(Mode.AverageTime)
                .timeUnit(TimeUnit.MICROSECONDS)
                .forks(1)
                .warmupIterations(3)
                .warmupTime(TimeValue.seconds(1))
                .measurementIterations(5)
                .measurementTime(TimeValue.seconds(1))
                .addProfiler(GCProfiler.class)
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT)
                .build();
        Table table = new Table(
                "The solver's steps", "Step | Input | Time | Allocated", "%s | %s | %,.0f ± %,.0f µs | %,.0f B");
        for (RunResult run : new Runner(options).run()) {
            Result<?> time = run.getPrimaryResult();
            Result<?> allocated =
                    Objects.requireNonNull(run.getSecondaryResults().get("gc.alloc.rate.norm"));
            table.row(
                    time.getLabel(),
                    Objects.requireNonNullElse(run.getParams().getParam("graph"), "cleaning"),
                    time.getScore(),
                    time.getScoreError(),
                    allocated.getScore());
        }
    }
}
