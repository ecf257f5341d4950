package dev.homeward.app.internal.live;

import dev.homeward.app.internal.broker.EmbeddedBroker;
import dev.homeward.app.internal.cli.ExitStatus;
import dev.homeward.app.internal.cli.HttpOptions;
import dev.homeward.monitoring.internal.http.HttpSettings;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.worker.internal.WorkerService;
import dev.homeward.worker.internal.WorkerSettings;
import dev.homeward.worker.internal.kafka.Cluster;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code homeward run}. */
@Command(
        name = "run",
        header = "Run a worker: events in through Kafka, corrected trajectories out.",
        description = {
            "Without --bootstrap-servers it starts an embedded broker. Workers on the same cluster share the maps, and"
                    + " take over from one that stops. Ctrl-C or SIGTERM stops it cleanly."
        })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class RunCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Mixin
    private final KafkaFlags kafka = new KafkaFlags();

    @Mixin
    private final BrokerFlags embedded = new BrokerFlags();

    @Mixin
    private final HttpOptions http = new HttpOptions();

    @Mixin
    private final WorkerFlags worker = new WorkerFlags();

    @Override
    public Integer call() throws IOException {
        HttpSettings httpSettings = http.settings();
        WorkerSettings settings = worker.settings(EstimatorOptions.defaults());
        Optional<Cluster> external = kafka.cluster();
        PrintWriter out = spec.commandLine().getOut();
        return StopSignal.around(stop -> {
            try (WorkerService service = WorkerService.listen(httpSettings)) {
                if (external.isPresent()) {
                    out.println("Kafka:     " + external.get().bootstrapServers());
                    work(service, external.get(), settings, stop);
                } else {
                    try (EmbeddedBroker broker = embedded.start(out)) {
                        work(service, kafka.clusterAt(broker.bootstrapServers()), settings, stop);
                    }
                }
            }
            out.println("Stopped.");
            return ExitStatus.DONE;
        });
    }

    private void work(WorkerService service, Cluster cluster, WorkerSettings settings, StopSignal stop) {
        PrintWriter out = spec.commandLine().getOut();
        out.println("Dashboard: " + service.url());
        try {
            stop.failWith(service.startWorker(cluster, settings));
            if (stop.awaitUnless(service::isReady)) {
                out.println("Ready: reading " + cluster.topics().events() + ", publishing "
                        + cluster.topics().trajectories() + ".");
                stop.await();
            }
        } finally {
            service.stopWorker();
        }
    }
}
