package dev.homeward.replay.internal.run;

import dev.homeward.ingest.internal.files.InputFile;
import dev.homeward.ingest.internal.graph.Noise;
import dev.homeward.ros.internal.convert.Datum;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.internal.MapRules;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * How a file is run.
 *
 * @param estimator puts the user's options over the defaults, and over those of a recording
 * @param batching null for a recording's own batches, and otherwise one for each pose
 * @param conversion the ROS options that are set, by name
 */
public record RunOptions(
        UnaryOperator<EstimatorOptions> estimator,
        MapRules rules,
        Replay.@Nullable Batching batching,
        int maxMaps,
        @Nullable Noise noise,
        @Nullable Datum datum,
        Map<String, String> conversion,
        boolean align,
        boolean trace) {
    public static final int DEFAULT_MAX_MAPS = 10_000;

    Replay.Batching batchingOf(InputFile.Format format) {
        if (batching != null) {
            return batching;
        }
        return format == InputFile.Format.RECORDING
                ? new Replay.Batching.AsRecorded()
                : new Replay.Batching.EveryPoses(1);
    }
}
