package dev.homeward.bench.internal.load;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.homeward.app.Main;
import dev.homeward.worker.internal.kafka.Cluster;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What stands between the fleet and its reader. */
enum Subject {
    BASELINE {
        @Override
        ChildJvm start(Path folder, List<String> jvmOptions, Cluster cluster) throws IOException {
            return new ChildJvm(
                    folder,
                    jvmOptions,
                    CopyBaseline.class,
                    List.of(cluster.bootstrapServers(), cluster.topics().prefix()));
        }

        @Override
        int eventsAnswered(byte[] output, int before) {
            return before + 1;
        }
    },

    WORKER {
        @Override
        ChildJvm start(Path folder, List<String> jvmOptions, Cluster cluster) throws IOException {
            return new ChildJvm(
                    folder,
                    jvmOptions,
                    Main.class,
                    List.of(
                            "run",
                            "--http-port=0",
                            "--max-maps=" + Integer.MAX_VALUE,
                            "--bootstrap-servers=" + cluster.bootstrapServers(),
                            "--topic-prefix=" + cluster.topics().prefix()));
        }

        /** Reads the count alone: the reader shares the machine, and parsing poses would count against the worker. */
        @Override
        int eventsAnswered(byte[] output, int before) {
            Matcher count = EVENTS.matcher(new String(output, 0, Math.min(output.length, HEAD_BYTES), ISO_8859_1));
            if (!count.find()) {
                throw new IllegalStateException("an update does not start with its count of events");
            }
            return Integer.parseInt(count.group(1));
        }
    };

    private static final Pattern EVENTS = Pattern.compile("\"events\":(\\d+),");
    private static final int HEAD_BYTES = 128;

    abstract ChildJvm start(Path folder, List<String> jvmOptions, Cluster cluster) throws IOException;

    /** How many of its map's events have been answered once this record has been read. */
    abstract int eventsAnswered(byte[] output, int before);
}
