package dev.homeward.app.internal.replay;

import dev.homeward.app.internal.bags.BagFlags;
import dev.homeward.app.internal.cli.CommandFailure;
import dev.homeward.app.internal.cli.EstimatorFlags;
import dev.homeward.app.internal.cli.MapLimitFlag;
import dev.homeward.app.internal.cli.NoiseFlag;
import dev.homeward.replay.internal.compare.ErrorLimit;
import dev.homeward.replay.internal.run.Replay;
import dev.homeward.replay.internal.run.RunOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that {@code replay}, {@code solve} and {@code check} share. */
final class RunFlags {
    @Option(
            names = "--align",
            order = 2,
            description = "Take the errors against a truth after each map's best rigid motion.")
    private boolean align;

    @Option(
            names = "--max-error",
            paramLabel = "METRES",
            order = 2,
            description = "Exit with 1 if the final error against a truth is larger.")
    private @Nullable Double maxError;

    @Option(
            names = "--trace",
            order = 4,
            description =
                    "With --out: write each Newton iteration to trace.csv, and each pose's multiplier to multipliers.csv.")
    private boolean trace;

    @Mixin
    private final EstimatorFlags estimator = new EstimatorFlags();

    @Mixin
    private final MapLimitFlag mapLimit = new MapLimitFlag();

    @Mixin
    private final NoiseFlag noise = new NoiseFlag();

    @Mixin
    final BagFlags bags = new BagFlags();

    /** Fails on an impossible option, so that it does so before any work. */
    RunOptions options(Replay.@Nullable Batching batching, boolean keepsFiles) {
        estimator.options();
        if (trace && !keepsFiles) {
            throw new CommandFailure("--trace needs --out");
        }
        return new RunOptions(
                estimator::applyTo,
                estimator.rules(),
                batching,
                mapLimit.maxMaps(),
                noise.noise(),
                bags.datum(),
                bags.given(),
                align,
                trace);
    }

    @Nullable
    ErrorLimit limit() {
        if (maxError == null) {
            return null;
        }
        CommandFailure.require(maxError >= 0, "--max-error", "0 or more", maxError);
        return new ErrorLimit(maxError);
    }
}
