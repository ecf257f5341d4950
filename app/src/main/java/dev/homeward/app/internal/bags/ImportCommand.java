package dev.homeward.app.internal.bags;

import static dev.homeward.app.internal.cli.CommandFailure.require;

import dev.homeward.app.internal.cli.ExitStatus;
import dev.homeward.publisher.internal.disk.StagedFile;
import dev.homeward.replay.internal.run.EventsFile;
import dev.homeward.ros.internal.bag.Bag;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code homeward import}. */
@Command(
        name = "import",
        header = "Write ROS recordings as events.",
        description =
                "Finds odometry, GPS, landmarks and tags by type. solve, replay and send do the same by themselves.",
        footer = "%nExample: homeward import my.mcap --out my.jsonl")
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
public final class ImportCommand implements Callable<Integer> {
    @Spec
    private CommandSpec command;

    @Parameters(
            paramLabel = "BAG",
            arity = "1..*",
            description = "MCAP, rosbag2 or a ROS 1 bag, as a file or a folder. Several form one map.")
    private List<String> bags;

    @Option(
            names = "--out",
            paramLabel = "FILE",
            required = true,
            order = 1,
            description = "The events. A name in .gz is compressed, and - is standard output.")
    private String out;

    @Mixin
    private final BagFlags flags = new BagFlags();

    @Override
    public Integer call() throws IOException {
        boolean piped = out.equals(StagedFile.STANDARD_OUTPUT);
        Path target = Path.of(out);
        require(piped || !Files.isDirectory(target), "--out", "a file", "the folder " + out);
        require(piped || !Bag.recognises(target), "--out", "a file for events", "the ROS recording " + out);
        PrintWriter report =
                piped ? command.commandLine().getErr() : command.commandLine().getOut();
        try (EventsFile events = flags.convert(bags, report);
                StagedFile file = StagedFile.open(out)) {
            Files.copy(Path.of(events.pathOrDash()), file.stream());
            file.commit();
            if (!piped) {
                report.println("Wrote the events to " + out);
            }
            return ExitStatus.of(events.isFlawed());
        }
    }
}
