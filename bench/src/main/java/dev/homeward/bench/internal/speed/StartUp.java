package dev.homeward.bench.internal.speed;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.homeward.bench.internal.data.Datasets;
import dev.homeward.bench.internal.data.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;

/** Commands as whole processes, in turns with the baseline release. The median counts. */
public final class StartUp {
    /** Minutes and seconds, as the shell's {@code times} prints them. */
    private static final Pattern TIME = Pattern.compile("(\\d+)m([\\d.,]+)s");

    record Seconds(double elapsed, double processor) {}

    private final Table table = new Table(
            "Whole processes",
            "Command | Time in " + Build.BASELINE + " | Time | Ratio | Processor time in " + Build.BASELINE
                    + " | Processor time | Ratio",
            "`%s` | %,.0f ms | %,.0f ms | %.2f | %,.0f ms | %,.0f ms | %.2f");

    private final Build today;
    private final Optional<Build> baseline;

    private StartUp(Build today, Optional<Build> baseline) {
        this.today = today;
        this.baseline = baseline;
    }

    public static void print(Datasets datasets, Build today) throws IOException, InterruptedException {
        String small = datasets.folder().resolve("graphs/intel.g2o").toString();
        String large = datasets.folder().resolve("graphs/city10000.g2o").toString();
        StartUp bench = new StartUp(today, today.baseline());
        bench.row(
                "./homeward solve intel.g2o",
                11,
                build -> List.of(build.launcher().toString(), "solve", small));
        bench.row(
                "java -jar homeward.jar solve intel.g2o",
                11,
                build -> List.of(Build.JAVA, "-jar", build.jar().toString(), "solve", small));
        bench.row(
                "./homeward solve city10000.g2o",
                5,
                build -> List.of(build.launcher().toString(), "solve", large));
        bench.row(
                "./homeward replay city10000.g2o",
                3,
                build -> List.of(build.launcher().toString(), "replay", large));
    }

    private void row(String name, int turns, Function<Build, List<String>> command)
            throws IOException, InterruptedException {
        List<Seconds> ours = new ArrayList<>();
        List<Seconds> old = new ArrayList<>();
        // One more turn comes first, to fill the file cache and to let the launcher make its class archive.
        for (int turn = 0; turn <= turns; turn++) {
            ours.add(time(command.apply(today)));
            old.add(baseline.isPresent() ? time(command.apply(baseline.get())) : new Seconds(Double.NaN, Double.NaN));
        }
        double elapsed = medianMillis(ours, Seconds::elapsed);
        double oldElapsed = medianMillis(old, Seconds::elapsed);
        double processor = medianMillis(ours, Seconds::processor);
        double oldProcessor = medianMillis(old, Seconds::processor);
        table.row(name, oldElapsed, elapsed, elapsed / oldElapsed, oldProcessor, processor, processor / oldProcessor);
    }

    private static double medianMillis(List<Seconds> turns, ToDoubleFunction<Seconds> figure) {
        double[] sorted = turns.stream().skip(1).mapToDouble(figure).sorted().toArray();
        return 1000 * sorted[sorted.length / 2];
    }

    static Seconds time(List<String> command) throws IOException, InterruptedException {
        ProcessBuilder builder = new ProcessBuilder("sh", "-c", "\"$@\" >/dev/null && times", "sh")
                .redirectError(ProcessBuilder.Redirect.INHERIT);
        builder.command().addAll(command);
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        long start = System.nanoTime();
        Process process = builder.start();
        String times = new String(process.getInputStream().readAllBytes(), UTF_8);
        if (process.waitFor() != 0) {
            throw new IOException(String.join(" ", command) + " ended with status " + process.exitValue());
        }
        double elapsed = (double) (System.nanoTime() - start) / 1e9;
        double processor = TIME.matcher(times)
                .results()
                .mapToDouble(time -> 60 * Double.parseDouble(time.group(1))
                        + Double.parseDouble(time.group(2).replace(',', '.')))
                .sum();
        return new Seconds(elapsed, processor);
    }
}
