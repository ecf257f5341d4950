package dev.homeward.app.internal.live;

import dev.homeward.app.internal.cli.CommandFailure;
import dev.homeward.app.internal.cli.EstimatorFlags;
import dev.homeward.app.internal.cli.MapLimitFlag;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.worker.internal.WorkerSettings;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of the commands that run a worker. */
final class WorkerFlags {
    @Option(
            names = "--threads",
            paramLabel = "N",
            order = 601,
            description = "Threads that solve (default: one for each core, and at most one for each partition).")
    private int threads = Runtime.getRuntime().availableProcessors();

    @Mixin
    private final TopicFlags topics = new TopicFlags();

    @Mixin
    private final EstimatorFlags estimator = new EstimatorFlags();

    @Mixin
    private final MapLimitFlag limit = new MapLimitFlag();

    WorkerSettings settings(EstimatorOptions defaults) {
        CommandFailure.require(threads >= 1, "--threads", "at least 1", threads);
        return new WorkerSettings(estimator.applyTo(defaults), threads, limit.maxMaps(), topics.setup());
    }
}
