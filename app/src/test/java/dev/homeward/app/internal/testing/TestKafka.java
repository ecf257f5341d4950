package dev.homeward.app.internal.testing;

import dev.homeward.app.internal.broker.EmbeddedBroker;
import dev.homeward.publisher.internal.kafka.Topics;
import dev.homeward.worker.internal.kafka.Cluster;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.kafka.KafkaContainer;

/**
 * The broker that the tests of one JVM share: a container where a Docker engine answers, and the embedded one
 * otherwise. {@code -Dhomeward.broker=embedded} does not look for Docker.
 */
public final class TestKafka {
    private static final String IMAGE = "apache/kafka:4.2.2";
    private static final AtomicInteger CLUSTERS = new AtomicInteger();

    private static String bootstrapServers;

    private TestKafka() {}

    /** Topics and a group that no other test uses. */
    public static Cluster newCluster() {
        return new Cluster(bootstrapServers(), new Topics("test" + CLUSTERS.incrementAndGet()), Map.of());
    }

    public static synchronized String bootstrapServers() {
        if (bootstrapServers == null) {
            boolean docker = !"embedded".equals(System.getProperty("homeward.broker"))
                    && DockerClientFactory.instance().isDockerAvailable();
            bootstrapServers = docker ? startContainer() : startEmbedded();
        }
        return bootstrapServers;
    }

    /** Testcontainers removes it when the JVM ends. */
    private static String startContainer() {
        KafkaContainer container = new KafkaContainer(IMAGE);
        container.start();
        return container.getBootstrapServers().replace("PLAINTEXT://", "");
    }

    /** It ends with the JVM, and its files lie in the build's folder. */
    private static String startEmbedded() {
        try {
            Path brokers = Files.createDirectories(Path.of("target", "test-brokers"));
            EmbeddedBroker broker = EmbeddedBroker.start(0, Files.createTempDirectory(brokers, "shared"));
            return broker.bootstrapServers();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
