package dev.homeward.app.internal.worker;

import dev.homeward.app.internal.kafka.TopicSetup;
import dev.homeward.solver.EstimatorOptions;

/**
 * What a user chooses for a worker.
 *
 * @param threads at most this many loops; more than there are partitions would have nothing to do
 */
public record WorkerSettings(EstimatorOptions options, int threads, int maxMaps, TopicSetup topicSetup) {}
