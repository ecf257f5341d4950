package dev.homeward.app.internal.replay;

import dev.homeward.app.internal.cli.CommandFailure;
import dev.homeward.app.internal.cli.Progress;
import dev.homeward.ingest.internal.events.Input;
import dev.homeward.ingest.internal.files.InputFile;
import dev.homeward.ingest.internal.text.RereadableInput;
import dev.homeward.publisher.internal.disk.StagedFolder;
import dev.homeward.replay.internal.Words;
import dev.homeward.replay.internal.run.EventsFile;
import dev.homeward.replay.internal.run.Replay;
import dev.homeward.replay.internal.run.RunOptions;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code homeward solve}. */
@Command(
        name = "solve",
        header = "Solve each map of a file as one batch.",
        footer = {
            "%nExamples:",
            "  homeward solve intel.g2o --out intel",
            "  homeward solve my.mcap --robust --out result"
        })
public final class SolveCommand implements Callable<Integer> {
    private static final int DEFAULT_MAX_POSES = 2_000_000;

    @Mixin
    private final OneFile run = new OneFile();

    @Option(
            names = "--max-poses",
            paramLabel = "N",
            order = 601,
            description = "Refuse a file with more poses than this (default: " + DEFAULT_MAX_POSES + ").")
    private int maxPoses = DEFAULT_MAX_POSES;

    @Override
    public Integer call() throws IOException {
        RunOptions options = run.options(new Replay.Batching.WholeFile());
        CommandFailure.require(maxPoses >= 1, "--max-poses", "at least 1", maxPoses);
        try (EventsFile file = run.openInput();
                RereadableInput input = new RereadableInput(file.pathOrDash());
                StagedFolder folder = run.stageOut()) {
            checkSize(input, options);
            return run.status(run.run(input.open(), file, folder, options));
        }
    }

    /** Counts first, so that too large a file meets the limit and not the end of the heap. */
    private void checkSize(RereadableInput bytes, RunOptions options) throws IOException {
        PoseCensus census = new PoseCensus();
        try (Progress progress = new Progress("solve");
                InputFile input = InputFile.openUnsorted(bytes.open(), options.noise())) {
            // Naming a pose takes at least a byte. Other formats are read through anyway, as they can fail at any line.
            if (input.format() == InputFile.Format.GRAPH && bytes.mostBytes() <= maxPoses) {
                return;
            }
            for (Input next = input.next(); next != null; next = input.next()) {
                census.add(next);
                if (census.count() > maxPoses) {
                    throw new CommandFailure("the file has more than the limit of " + maxPoses + " poses that solve"
                            + " takes; raise --max-poses, or use replay, which retires old poses");
                }
                progress.show(input.progress(), () -> "counting " + Words.count(census.count(), "pose"));
            }
        }
    }
}
