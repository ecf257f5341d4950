package dev.homeward.bench.internal.speed;

import dev.homeward.bench.internal.data.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** {@code check} on a folder of small recordings, against a process for each. */
public final class SuiteRun {
    private static final int CASES = 50;

    private SuiteRun() {}

    public static void print(Build build) throws IOException, InterruptedException {
        Path suite = Files.createTempDirectory(build.root().resolve("bench/target"), "suite");
        String homeward = build.launcher().toString();
        for (int seed = 1; seed <= CASES; seed++) {
            StartUp.time(List.of(
                    homeward,
                    "simulate",
                    "--scenario",
                    "cleaning",
                    "--poses",
                    "200",
                    "--seed",
                    "" + seed,
                    "--out",
                    suite.resolve(seed + ".jsonl").toString()));
        }
        StartUp.time(List.of(homeward, "check", suite.toString(), "--renew"));
        double together =
                StartUp.time(List.of(homeward, "check", suite.toString())).elapsed();
        double apart = 0;
        for (int seed = 1; seed <= CASES; seed++) {
            String name = suite.resolve("" + seed).toString();
            apart += StartUp.time(List.of(
                            homeward, "replay", name + ".jsonl", "--truth", name + ".truth.csv", "--expect", name))
                    .elapsed();
        }
        new Table(
                        CASES + " cases of 200 poses",
                        "A `replay --expect` for each | One `check` | Ratio",
                        "%.1f s | %.1f s | %.2f")
                .row(apart, together, together / apart);
    }
}
