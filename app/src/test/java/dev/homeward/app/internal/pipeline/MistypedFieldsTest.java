package dev.homeward.app.internal.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.app.internal.testing.CapturedLog;
import dev.homeward.app.internal.testing.KafkaCommand;
import dev.homeward.app.internal.testing.TestKafka;
import dev.homeward.app.internal.testing.TestTopics;
import dev.homeward.app.internal.testing.TestWorker;
import dev.homeward.worker.internal.kafka.Cluster;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MistypedFieldsTest {
    private static final String WARNING =
            "map 'dock': the field 'toRobot' of its homing event is ignored; send 'to_robot'";

    @Test
    void sendAndTheWorkerEachWarnOnceAndTheEventsCount(@TempDir Path folder) throws Exception {
        Path file = Files.writeString(folder.resolve("events.jsonl"), """
                {"type":"odometry","robot":"dock","from":0,"to":1,"dx":1,"dy":0,"dtheta":0,"sigma":[1,1,1],"battery":0.9}
                {"type":"homing","robot":"dock","from":1,"toRobot":"b","to":0,"distance":1,"distance_sigma":1}
                {"type":"homing","robot":"dock","from":1,"toRobot":"b","to":9,"distance":1,"distance_sigma":1}
                """);
        Cluster cluster = TestKafka.newCluster();
        try (CapturedLog log = new CapturedLog();
                TestWorker worker = TestWorker.start(cluster);
                TestTopics topics = new TestTopics(cluster)) {
            KafkaCommand send = KafkaCommand.run(cluster, "send", file);
            topics.awaitEvents("dock", 3);

            assertThat(send.status()).isZero();
            assertThat(send.err().lines()).containsExactly("warning: " + WARNING);
            assertThat(log.text()).containsOnlyOnce(WARNING).doesNotContain("battery");
            assertThat(topics.read(cluster.topics().rejected())).isEmpty();
            assertThat(topics.updateTexts().get("dock")).last().asString().contains("\"waiting\":1,");
            assertThat(worker.failure()).isNotDone();
        }
    }
}
