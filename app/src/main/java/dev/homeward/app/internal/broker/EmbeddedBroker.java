package dev.homeward.app.internal.broker;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.homeward.worker.internal.kafka.TopicSetup;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.tools.StorageTool;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;

/** A real Kafka broker, with its controller, in this process. It listens on loopback only. */
public final class EmbeddedBroker implements AutoCloseable {
    public static final String HOST = "127.0.0.1";
    public static final int DEFAULT_PORT = 9092;

    private final KafkaRaftServer server;
    private final FileChannel lock;
    private final int port;

    private EmbeddedBroker(KafkaRaftServer server, FileChannel lock, int port) {
        this.server = server;
        this.lock = lock;
        this.port = port;
    }

    /** Returns once the broker answers. Port 0 takes any free one. */
    public static EmbeddedBroker start(int port, Path dataDir) throws IOException {
        return start(port, dataDir, Map.of());
    }

    /**
     * Starts a broker with other settings, such as TLS.
     *
     * @param overrides broker properties; the clients' listener is named {@code CLIENT}
     */
    public static EmbeddedBroker start(int port, Path dataDir, Map<String, String> overrides) throws IOException {
        FileChannel lock = lock(dataDir);
        try {
            // Kafka ends the JVM over a busy port, and over a foreign folder among its logs.
            Ports ports = Ports.reserve(port);
            Path logs = dataDir.toAbsolutePath().resolve("kafka");
            Properties config = config(ports, logs);
            config.putAll(overrides);
            if (!Files.exists(logs.resolve("meta.properties"))) {
                format(config, dataDir);
            }
            KafkaRaftServer server = new KafkaRaftServer(KafkaConfig.fromProps(config, false), Time.SYSTEM);
            server.startup();
            return new EmbeddedBroker(server, lock, ports.client());
        } catch (IOException e) {
            lock.close();
            throw e;
        } catch (RuntimeException e) {
            lock.close();
            throw new IOException("the embedded broker could not start in " + dataDir + ": " + e.getMessage(), e);
        }
    }

    public String bootstrapServers() {
        return HOST + ":" + port;
    }

    public int port() {
        return port;
    }

    @Override
    public void close() throws IOException {
        server.shutdown();
        server.awaitShutdown();
        lock.close();
    }

    private static FileChannel lock(Path dataDir) throws IOException {
        FileChannel channel;
        try {
            Files.createDirectories(dataDir);
            channel = FileChannel.open(dataDir.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        } catch (IOException e) {
            throw new IOException("cannot write to the folder " + dataDir + "; choose another with --data-dir", e);
        }
        if (!tryLock(channel)) {
            channel.close();
            throw new IOException("another broker is using the folder " + dataDir
                    + ". Join that broker with --bootstrap-servers, or choose another folder with --data-dir");
        }
        return channel;
    }

    private static boolean tryLock(FileChannel channel) throws IOException {
        try {
            return channel.tryLock() != null;
        } catch (OverlappingFileLockException heldByThisProcess) {
            return false;
        }
    }

    private record Ports(int client, int controller) {
        static Ports reserve(int client) throws IOException {
            try (ServerSocket first = bind(client);
                    ServerSocket second = bind(0)) {
                return new Ports(first.getLocalPort(), second.getLocalPort());
            }
        }

        @SuppressWarnings("AddressSelection") // HOST is an address, not a name.
        private static ServerSocket bind(int port) throws IOException {
            if (port < 0 || port > 65_535) {
                throw new IOException("--kafka-port must be from 0 to 65535, but is " + port);
            }
            ServerSocket socket = new ServerSocket();
            try {
                socket.bind(new InetSocketAddress(HOST, port));
                return socket;
            } catch (IOException e) {
                socket.close();
                throw new IOException(
                        "cannot listen on port " + port + " (" + e.getMessage() + "). Choose another with"
                                + " --kafka-port, or join a broker that runs there with --bootstrap-servers",
                        e);
            }
        }
    }

    private static Properties config(Ports ports, Path logs) {
        String client = "CLIENT://" + HOST + ":" + ports.client();
        String controller = HOST + ":" + ports.controller();
        Properties config = new Properties();
        config.put("process.roles", "broker,controller");
        config.put("node.id", "1");
        config.put("log.dir", logs.toString());
        config.put("listeners", client + ",CONTROLLER://" + controller);
        config.put("advertised.listeners", client);
        config.put("listener.security.protocol.map", "CLIENT:PLAINTEXT,CONTROLLER:PLAINTEXT");
        config.put("inter.broker.listener.name", "CLIENT");
        config.put("controller.listener.names", "CONTROLLER");
        config.put("controller.quorum.voters", "1@" + controller);

        // One node has no replicas, and starts sooner with one partition for each internal topic.
        config.put("offsets.topic.replication.factor", "1");
        config.put("offsets.topic.num.partitions", "1");
        config.put("transaction.state.log.replication.factor", "1");
        config.put("transaction.state.log.min.isr", "1");
        config.put("transaction.state.log.num.partitions", "1");
        config.put("group.initial.rebalance.delay.ms", "0");

        // A robot that sends before the first worker has started creates the events topic.
        config.put("num.partitions", Integer.toString(TopicSetup.DEFAULT_PARTITIONS));

        // The heap is shared with a worker; the cleaner's default buffer alone is 128 MiB.
        config.put("log.cleaner.dedupe.buffer.size", Integer.toString(8 << 20));
        return config;
    }

    private static void format(Properties config, Path dataDir) throws IOException {
        Path file = dataDir.resolve("format.properties");
        try (OutputStream out = Files.newOutputStream(file)) {
            config.store(out, null);
        }
        try {
            ByteArrayOutputStream said = new ByteArrayOutputStream();
            String[] arguments = {"format", "--cluster-id=" + Uuid.randomUuid(), "--config=" + file};
            if (StorageTool.execute(arguments, new PrintStream(said, true, UTF_8)) != 0) {
                throw new IOException("cannot prepare the folder " + dataDir + ": " + said.toString(UTF_8));
            }
        } finally {
            Files.delete(file);
        }
    }
}
