package dev.homeward.app.internal.cli;

import dev.homeward.ingest.internal.graph.Noise;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What the noise values of a graph file are. */
public final class NoiseFlag {
    @Option(
            names = "--noise",
            paramLabel = "KIND",
            order = 5,
            description = "What the noise values of a graph's ODOMETRY, LANDMARK and EDGE2 lines are, row by row:"
                    + " information, sqrt-information (iSAM) or covariance (GTSAM).")
    private @Nullable Noise noise;

    public @Nullable Noise noise() {
        return noise;
    }
}
