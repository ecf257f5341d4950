package dev.homeward.app.internal.cli;

import dev.homeward.replay.internal.run.RunOptions;
import picocli.CommandLine.Option;

/** The limit on the maps that one process holds. */
public final class MapLimitFlag {
    public static final int DEFAULT = RunOptions.DEFAULT_MAX_MAPS;

    @Option(
            names = "--max-maps",
            paramLabel = "N",
            order = 600,
            description = "Reject the events of further maps while this many are held (default: " + DEFAULT + ").")
    private int maxMaps = DEFAULT;

    public int maxMaps() {
        CommandFailure.require(maxMaps >= 1, "--max-maps", "at least 1", maxMaps);
        return maxMaps;
    }
}
