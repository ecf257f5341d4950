package dev.homeward.app.internal.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.app.internal.testing.OutsideClients;
import dev.homeward.app.internal.testing.TestFleet;
import dev.homeward.app.internal.testing.TestKafka;
import dev.homeward.app.internal.testing.TestTopics;
import dev.homeward.app.internal.testing.TestWorker;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.internal.MapEvent;
import dev.homeward.worker.internal.kafka.Cluster;
import dev.homeward.worker.internal.kafka.Offsets;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The recipe for a whole map in docs/operations.md, as examples/archive.py follows it. */
class LateConsumerTest {
    private static final int HISTORY = 100;
    private static final String PRINT_ROWS =
            "import sqlite3, sys\nfor row in sqlite3.connect(sys.argv[1]).execute(sys.argv[2]): print(*row)";

    private final Cluster cluster = TestKafka.newCluster();

    @AutoClose
    private final TestTopics topics = new TestTopics(cluster);

    @AutoClose
    private TestWorker worker;

    @TempDir
    Path folder;

    private String python;

    @Test
    void anArchiveKeepsAllPosesAndALateConsumerGetsAllThatHaveNotRetired() throws Exception {
        python = OutsideClients.requirePython();
        worker = TestWorker.start(
                cluster, TestWorker.settings(EstimatorOptions.defaults().withHistory(HISTORY), 1));
        List<MapEvent> events = TestFleet.events("hall", 300);
        int half = events.size() / 2;
        topics.send(events.subList(0, half));
        archive("early.db");
        topics.awaitEvents("hall", half + 1);
        expireUpdates();

        topics.send(events.subList(half, events.size()));
        archive("early.db");
        topics.awaitEvents("hall", events.size() + 2);
        assertThat(xById("early.db")).hasSize(300).isEqualTo(publishedXById());
        int retired = topics.updates("hall").stream()
                .mapToInt(update -> update.retired().size())
                .sum();
        assertThat(retired).isGreaterThan(HISTORY);
        assertThat(query("early.db", "SELECT id FROM poses WHERE final")).hasSize(retired);

        expireUpdates();
        archive("late.db");
        topics.awaitEvents("hall", events.size() + 3);
        assertThat(xById("late.db")).hasSize(300 - retired);
        assertThat(publishedXById()).containsAllEntriesOf(xById("late.db"));

        topics.send(List.of(TestFleet.end("hall")));
        topics.send(TestFleet.events("hall", 5));
        archive("early.db");
        assertThat(query("early.db", "SELECT run, count(*) FROM poses GROUP BY run"))
                .containsExactly("1 300", "2 5");
        assertThat(worker.failure()).isNotDone();
    }

    @Test
    void aLateConsumerWaitsForAFlushThatIsSolvedOnTheSide() throws Exception {
        python = OutsideClients.requirePython();
        worker = TestWorker.start(cluster);
        HeavyRobot robot = new HeavyRobot();
        List<MapEvent> events = Stream.concat(robot.drive(3_000).stream(), robot.closeLoops(400).stream())
                .map(event -> new MapEvent("hall", event.event()))
                .toList();
        topics.send(events);
        topics.awaitEvents("hall", events.size());
        expireUpdates();

        archive("late.db");

        topics.awaitEvents("hall", events.size() + 1);
        assertThat(xById("late.db")).hasSize(3_001).isEqualTo(publishedXById());
    }

    /** The file is one that an earlier archive.py began, without frames. */
    @Test
    void anArchiveTakesFinalPosesAlongWithTheirFrames() throws Exception {
        python = OutsideClients.requirePython();
        OutsideClients.run(
                folder,
                python,
                "-c",
                "import sqlite3, sys\nsqlite3.connect(sys.argv[1]).executescript(sys.argv[2])",
                folder.resolve("old.db"),
                """
                CREATE TABLE poses (map, run, robot, id, time, x, y, theta, final, PRIMARY KEY (map, run, robot, id));
                INSERT INTO poses VALUES ('yard', 1, 'r', 0, NULL, 0, 0, 0, 1);
                """);
        publish(1, "", finalPose(1, 0) + "," + finalPose(2, 1) + ",{'robot':'r','id':4,'x':4,'y':0,'theta':0}");
        publish(2, "{'frame':0,'x':7,'y':-3,'theta':2.5}", "");
        publish(3, "{'frame':0,'x':100,'y':200,'theta':" + Math.PI / 2 + "}", "");
        publish(4, "", finalPose(3, 0));
        worker = TestWorker.start(cluster);
        topics.send(TestFleet.events("hall", 2));

        archive("old.db");

        assertThat(query(
                        "old.db",
                        "SELECT round(x, 9), round(y, 9), round(theta, 2) FROM poses WHERE map = 'yard' ORDER BY id"))
                .containsExactly(
                        "100.0 200.0 1.57", "100.0 201.0 1.57", "2.0 0.0 0.0", "100.0 203.0 1.57", "4.0 0.0 0.0");
    }

    private static String finalPose(int id, int frame) {
        return "{'robot':'r','id':" + id + ",'x':" + id + ",'y':0,'theta':0,'final':true"
                + (frame == 0 ? "}" : ",'frame':" + frame + "}");
    }

    /** Under the key of the map that the archive waits for, so that it is read before that map's updates. */
    private void publish(int seq, String frames, String poses) {
        String update =
                "{'map':'yard','seq':" + seq + ",'part':1,'parts':1,'frames':[" + frames + "],'poses':[" + poses + "]}";
        topics.sendRecords(List.of(new ProducerRecord<>(
                cluster.topics().trajectories(),
                "hall".getBytes(UTF_8),
                update.replace('\'', '"').getBytes(UTF_8))));
    }

    private void archive(String file) throws Exception {
        OutsideClients.run(
                folder,
                python,
                Path.of("..", "examples", "archive.py"),
                folder.resolve(file),
                "--whole",
                "hall",
                "--bootstrap-servers",
                cluster.bootstrapServers(),
                "--topic-prefix",
                cluster.topics().prefix());
    }

    private void expireUpdates() throws Exception {
        Map<TopicPartition, RecordsToDelete> all = new HashMap<>();
        Offsets.highWatermarks(
                        topics.admin(),
                        Offsets.partitionsOf(topics.admin(), cluster.topics().trajectories()))
                .forEach((partition, end) -> all.put(partition, RecordsToDelete.beforeOffset(end)));
        topics.admin().deleteRecords(all).all().get();
    }

    private List<String> query(String file, String sql) throws Exception {
        return OutsideClients.run(folder, python, "-c", PRINT_ROWS, folder.resolve(file), sql)
                .lines()
                .toList();
    }

    private Map<Long, Double> xById(String file) throws Exception {
        Map<Long, Double> xs = new TreeMap<>();
        for (String row : query(file, "SELECT id, x FROM poses")) {
            String[] fields = row.split(" ", 2);
            xs.put(Long.parseLong(fields[0]), Double.parseDouble(fields[1]));
        }
        return xs;
    }

    private Map<Long, Double> publishedXById() {
        Map<Long, Double> xs = new TreeMap<>();
        topics.trajectory("hall").forEach((id, pose) -> xs.put(id.id(), pose.x()));
        return xs;
    }
}
