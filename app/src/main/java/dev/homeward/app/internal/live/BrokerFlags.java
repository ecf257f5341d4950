package dev.homeward.app.internal.live;

import dev.homeward.app.internal.broker.EmbeddedBroker;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** The options of an embedded broker that keeps its data. */
final class BrokerFlags {
    @Option(
            names = "--kafka-port",
            paramLabel = "PORT",
            order = 120,
            description = "The embedded broker's port on " + EmbeddedBroker.HOST + "; 0 takes any free one (default: "
                    + EmbeddedBroker.DEFAULT_PORT + ").")
    private int port = EmbeddedBroker.DEFAULT_PORT;

    @Option(
            names = "--data-dir",
            paramLabel = "DIR",
            order = 121,
            description = "Where it keeps its topics, and with them the maps (default: homeward-data).")
    private Path dataDir = Path.of("homeward-data");

    EmbeddedBroker start(PrintWriter out) throws IOException {
        EmbeddedBroker broker = EmbeddedBroker.start(port, dataDir);
        out.println("Kafka:     " + broker.bootstrapServers() + " (embedded, data in " + dataDir + ")");
        return broker;
    }
}
