package dev.homeward.worker.internal;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.internal.MapRules;
import dev.homeward.worker.internal.kafka.TopicSetup;

/**
 * What a user chooses for a worker.
 *
 * @param threads at most this many loops; more than there are partitions would have nothing to do
 */
public record WorkerSettings(
        EstimatorOptions options,
        int threads,
        int maxMaps,
        TopicSetup topicSetup,
        MapTimers timers,
        WorkLimits work,
        MapRules rules) {
    public WorkerSettings(
            EstimatorOptions options,
            int threads,
            int maxMaps,
            TopicSetup topicSetup,
            MapTimers timers,
            WorkLimits work) {
        this(options, threads, maxMaps, topicSetup, timers, work, MapRules.NONE);
    }

    public WorkerSettings(EstimatorOptions options, int threads, int maxMaps, TopicSetup topicSetup) {
        this(options, threads, maxMaps, topicSetup, MapTimers.DEFAULT);
    }

    public WorkerSettings(EstimatorOptions options, int threads, int maxMaps, TopicSetup topicSetup, MapTimers timers) {
        this(options, threads, maxMaps, topicSetup, timers, WorkLimits.DEFAULT);
    }
}
