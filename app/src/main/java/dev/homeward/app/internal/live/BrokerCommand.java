package dev.homeward.app.internal.live;

import dev.homeward.app.internal.broker.EmbeddedBroker;
import dev.homeward.app.internal.cli.ExitStatus;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code homeward broker}. */
@Command(
        name = "broker",
        header = "Run the embedded Kafka broker alone, for several workers on one machine.",
        description = "It is one node without replicas, and listens on loopback only. Ctrl-C stops it.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class BrokerCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Mixin
    private final BrokerFlags flags = new BrokerFlags();

    @Override
    public Integer call() throws IOException {
        PrintWriter out = spec.commandLine().getOut();
        return StopSignal.around(stop -> {
            try (EmbeddedBroker broker = flags.start(out)) {
                out.println("Ready. Start workers with: homeward run --bootstrap-servers " + broker.bootstrapServers());
                stop.await();
            }
            return ExitStatus.DONE;
        });
    }
}
