package dev.homeward.app.internal.live;

import dev.homeward.app.internal.broker.EmbeddedBroker;
import dev.homeward.app.internal.cli.CommandFailure;
import dev.homeward.app.internal.cli.PropertiesFile;
import dev.homeward.publisher.internal.kafka.Topics;
import dev.homeward.worker.internal.kafka.Cluster;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import org.apache.kafka.clients.CommonClientConfigs;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Option;

/** The options of every command that talks to Kafka. */
final class KafkaFlags {
    private static final Logger LOG = LoggerFactory.getLogger(KafkaFlags.class);
    static final String LOCAL_BROKER = EmbeddedBroker.HOST + ":" + EmbeddedBroker.DEFAULT_PORT;

    @Option(
            names = "--bootstrap-servers",
            paramLabel = "HOST:PORT",
            order = 100,
            description = "The Kafka cluster; separate several brokers with commas.")
    private @Nullable String servers;

    @Option(
            names = "--kafka-config",
            paramLabel = "FILE",
            order = 101,
            description = "A properties file for all Kafka clients, such as for TLS and SASL.")
    private @Nullable Path configFile;

    @Option(
            names = "--topic-prefix",
            paramLabel = "NAME",
            order = 102,
            description = "The first part of the topics' names, and the consumer group (default: homeward).")
    private String prefix = "homeward";

    private @Nullable Map<String, String> properties;

    /** The cluster named by the option or in the file. Checks all three options, so call it before starting anything. */
    Optional<Cluster> cluster() {
        CommandFailure.require(
                prefix.matches("[A-Za-z0-9._-]{1,200}"),
                "--topic-prefix",
                "1 to 200 ASCII letters, digits, dots, dashes or underscores",
                "'" + prefix + "'");
        String inFile = properties().get(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG);
        return Optional.ofNullable(servers == null ? inFile : servers).map(this::clusterAt);
    }

    /** Falls back on the place where {@code homeward run} starts its own broker. */
    Cluster clusterOrLocal() {
        return cluster().orElseGet(() -> clusterAt(LOCAL_BROKER));
    }

    Cluster clusterAt(String bootstrapServers) {
        return new Cluster(bootstrapServers, new Topics(prefix), properties());
    }

    /** Read once, because the file may be a pipe. */
    private Map<String, String> properties() {
        if (properties == null) {
            properties = configFile == null ? Map.of() : read(configFile);
        }
        return properties;
    }

    private static Map<String, String> read(Path file) {
        Properties loaded;
        try {
            loaded = PropertiesFile.read(file);
        } catch (NoSuchFileException e) {
            throw new CommandFailure("--kafka-config " + file + " does not exist", e);
        } catch (IOException | IllegalArgumentException e) {
            throw new CommandFailure("--kafka-config " + file + " cannot be read: " + e.getMessage(), e);
        }
        Map<String, String> properties = new HashMap<>();
        loaded.stringPropertyNames()
                .forEach(name -> properties.put(name, loaded.getProperty(name).strip()));
        if (properties.entrySet().removeIf(KafkaFlags::isStray)) {
            LOG.warn(
                    "--kafka-config {} has a line that is no name=value. It is ignored, and not shown, as it may be a secret",
                    file);
        }
        return properties;
    }

    /** Kafka's clients log the names that they do not know. A lone word reads as a name, at most with the padding of Base64 for a value. */
    private static boolean isStray(Map.Entry<String, String> line) {
        return line.getValue().matches("=*") && !line.getKey().matches("[a-z]+(\\.[a-z0-9_-]+)+");
    }
}
