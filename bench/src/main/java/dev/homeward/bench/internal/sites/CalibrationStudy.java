package dev.homeward.bench.internal.sites;

import dev.homeward.bench.internal.data.Dataset;
import dev.homeward.bench.internal.data.Datasets;
import dev.homeward.bench.internal.data.Replayed;
import dev.homeward.bench.internal.data.Table;
import dev.homeward.simulator.internal.Scenarios;
import dev.homeward.simulator.internal.UncalibratedSite;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.RobotCalibration;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;

/** How near {@code --calibrate} brings random sites with steady errors to the same sites without them, and what it costs those. */
public final class CalibrationStudy {
    private static final int SHORT_HISTORY = 100;

    private CalibrationStudy() {}

    /**
     * One site, with its own batch size and choice of {@code --robust}. Errors are in metres.
     *
     * @param metres with the steady errors and {@code --calibrate}
     * @param without with neither
     * @param needless with the option alone
     * @param sigmas for each published number, by how many of its σ it misses the truth
     */
    record Result(
            long seed,
            UncalibratedSite site,
            double metres,
            double without,
            double needless,
            List<Double> sigmas,
            List<RobotCalibration> found) {
        boolean isNear() {
            return metres <= 1.35 * without + 0.05;
        }

        boolean isCovered() {
            return sigmas.stream().allMatch(off -> off <= 3);
        }
    }

    public static void print(long firstSeed, int count, Datasets data) throws IOException {
        printErrors(firstSeed, count);
        Table table = new Table(
                "Time of a stream", "Input | Time | With `--calibrate` | Ratio", "%s | %,.0f ms | %,.0f ms | %.2f");
        Map<String, Dataset> inputs = new LinkedHashMap<>();
        for (int robots : new int[] {4, 100}) {
            inputs.put(
                    robots + " simulated robots, 10,000 poses",
                    Dataset.of(Scenarios.site(robots, 10_000 / robots, 0, firstSeed)));
        }
        for (String name : Files.isDirectory(data.folder())
                ? List.of("lanes", "intel", "manhattan", "kitti_05", "plaza2", "mrclam7")
                : List.<String>of()) {
            inputs.put(name, data.load(name));
        }
        for (Map.Entry<String, Dataset> input : inputs.entrySet()) {
            double plain = millis(input.getValue(), EstimatorOptions.defaults());
            double calibrating =
                    millis(input.getValue(), EstimatorOptions.defaults().withCalibrate(true));
            table.row(input.getKey(), plain, calibrating, calibrating / plain);
        }
    }

    private static double millis(Dataset input, EstimatorOptions options) throws IOException {
        Replayed.warmUp(input, Replayed.POSE_BY_POSE, options);
        return Replayed.bestOfFive(input, Replayed.POSE_BY_POSE, options).millis();
    }

    private static void printErrors(long firstSeed, int count) {
        Table table = new Table(
                count + " sites with steady errors",
                "History | Near the site without them | Numbers published | Within 3σ | Sites with all within 3σ | Mean error without errors, with `--calibrate` / without | Sites over 1.05",
                "%s | %d | %d | %.1f %% | %d | %.3f | %d");
        for (boolean shortHistory : new boolean[] {false, true}) {
            List<Result> results = LongStream.range(firstSeed, firstSeed + count)
                    .parallel()
                    .mapToObj(seed -> run(seed, shortHistory))
                    .toList();
            List<Double> sigmas =
                    results.stream().flatMap(result -> result.sigmas().stream()).toList();
            table.row(
                    shortHistory ? SHORT_HISTORY + ", last quarter of the poses" : "default",
                    results.stream().filter(Result::isNear).count(),
                    sigmas.size(),
                    100.0 * (double) sigmas.stream().filter(off -> off <= 3).count() / sigmas.size(),
                    results.stream().filter(Result::isCovered).count(),
                    results.stream().mapToDouble(Result::needless).sum()
                            / results.stream().mapToDouble(Result::without).sum(),
                    results.stream()
                            .filter(result -> result.needless() > 1.05 * result.without())
                            .count());
        }
    }

    static Result run(long seed, boolean shortHistory) {
        UncalibratedSite site = UncalibratedSite.draw(seed);
        SiteCase feed = SiteCase.draw(seed);
        EstimatorOptions plain =
                EstimatorOptions.defaults().withRobust(feed.options().robust());
        EstimatorOptions options =
                shortHistory ? plain.withHistory(Math.max(SHORT_HISTORY, SiteCase.leastHistory(site.site()))) : plain;
        Drive sent = new Drive(site.events(), options.withCalibrate(true), feed.batch(), null);
        Drive without = new Drive(site.without(), options, feed.batch(), null);
        Drive needless = new Drive(site.without(), options.withCalibrate(true), feed.batch(), null);
        List<PoseId> tied = without.tiedPoses();
        List<PoseId> judged = tied.subList(shortHistory ? 3 * tied.size() / 4 : 0, tied.size());
        List<RobotCalibration> found = sent.last().calibrations().present();
        List<Double> sigmas = new ArrayList<>();
        for (RobotCalibration robot : found) {
            robot.sigmas()
                    .forEach((error, sigma) ->
                            sigmas.add(Math.abs(robot.values().getOrDefault(error, error.nominal())
                                            - site.errors()
                                                    .getOrDefault(robot.robot(), Map.of())
                                                    .getOrDefault(error, error.nominal()))
                                    / sigma));
        }
        return new Result(
                seed,
                site,
                sent.error(site.site(), judged),
                without.error(site.site(), judged),
                needless.error(site.site(), judged),
                sigmas,
                found);
    }
}
