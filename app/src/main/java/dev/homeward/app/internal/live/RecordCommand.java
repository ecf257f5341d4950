package dev.homeward.app.internal.live;

import dev.homeward.app.internal.cli.CommandFailure;
import dev.homeward.app.internal.cli.ExitStatus;
import dev.homeward.app.internal.cli.Progress;
import dev.homeward.app.internal.recorder.Recorder;
import dev.homeward.app.internal.recorder.Transcript;
import dev.homeward.publisher.internal.disk.StagedFile;
import dev.homeward.publisher.internal.recording.RecordingWriter;
import dev.homeward.worker.internal.kafka.Cluster;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code homeward record}. */
@Command(
        name = "record",
        header = "Save the events so far, with the workers' settings and batch boundaries.",
        description = "'homeward replay FILE' then yields the very updates that were published. Recording only reads."
                + " Without --bootstrap-servers the broker is " + KafkaFlags.LOCAL_BROKER + ".")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class RecordCommand implements Callable<Integer> {

    @Spec
    private CommandSpec spec;

    @Parameters(
            paramLabel = "FILE",
            description = "The recording; a name in .gz is compressed, and - is standard output.")
    private String file;

    @Option(names = "--map", paramLabel = "NAME", order = 1, description = "Only this map.")
    private @Nullable String map;

    @Option(
            names = "--since",
            paramLabel = "TIME",
            order = 2,
            description = "Start each map at its last checkpoint before this time: " + PastTime.FORMS + ".")
    private @Nullable String since;

    @Option(names = "--follow", order = 3, description = "Go on recording until Ctrl-C or SIGTERM.")
    private boolean follow;

    @Mixin
    private final KafkaFlags kafka = new KafkaFlags();

    @Override
    public Integer call() throws IOException {
        Instant from = since == null ? null : PastTime.parse(since, ZonedDateTime.now(ZoneId.systemDefault()));
        Cluster cluster = kafka.clusterOrLocal();
        try (Recorder recorder = new Recorder(cluster, from)) {
            return follow ? StopSignal.around(stop -> record(recorder, stop)) : record(recorder, null);
        } catch (KafkaException e) {
            throw new CommandFailure(cluster.explain(e));
        }
    }

    private int record(Recorder recorder, @Nullable StopSignal followUntil) throws IOException {
        PrintWriter err = spec.commandLine().getErr();
        Transcript transcript;
        try (StagedFile target = follow ? StagedFile.openGrowing(file) : StagedFile.open(file);
                Progress progress = new Progress("Recording")) {
            RecordingWriter writer = new RecordingWriter(target.stream());
            transcript = new Transcript(writer, map, warning -> {
                progress.clear();
                err.println("warning: " + warning);
            });
            if (followUntil == null) {
                recorder.recordSoFar(transcript, progress);
            } else {
                try {
                    recorder.follow(transcript, progress, followUntil::isRequested);
                } catch (IOException | KafkaException e) {
                    // The topics may no longer hold what it has followed so far.
                    writer.flush();
                    err.println("warning: what was recorded until the error is in " + target.keepBeside());
                    throw e;
                }
            }
            if (transcript.isEmpty() && (target.replacesAnother() || (map != null && !follow))) {
                throw new CommandFailure(
                        "the topics hold nothing" + (map == null ? "" : " of a map named '" + map + "'")
                                + (target.replacesAnother() ? ", so " + file + " is left as it was" : ""));
            }
            writer.end();
            writer.flush();
            target.commit();
        }
        PrintWriter report = file.equals(StagedFile.STANDARD_OUTPUT)
                ? err
                : spec.commandLine().getOut();
        report.printf(
                Locale.ROOT,
                "Recorded to %s: events %,d, batches %,d, maps %,d%s.%n",
                file,
                transcript.events(),
                transcript.batches(),
                transcript.maps(),
                transcript.checkpoints() == 0
                        ? ""
                        : String.format(Locale.ROOT, ", checkpoints %,d", transcript.checkpoints()));
        return transcript.isComplete() ? ExitStatus.DONE : ExitStatus.FLAWED;
    }
}
