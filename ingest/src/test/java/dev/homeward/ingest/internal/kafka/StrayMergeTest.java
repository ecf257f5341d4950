package dev.homeward.ingest.internal.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.Reading;
import dev.homeward.solver.internal.MapEvent;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntBinaryOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.junit.jupiter.api.Test;

class StrayMergeTest {
    private static final int POSES = 60;

    private static Event odometry(String robot, long from, long to) {
        return new Event.Odometry(robot, from, to, new Pose2(1, 0, 0), Covariance.ofSigmas(1, 1, 1));
    }

    /** Two maps of two robots each, side by side, and then their flushes. */
    private static List<MapEvent> fleet() {
        List<MapEvent> events = new ArrayList<>();
        for (int pose = 0; pose <= POSES; pose++) {
            for (String robot : List.of("a1", "a2", "b1", "b2")) {
                String map = robot.substring(0, 1);
                events.add(new MapEvent(
                        map,
                        pose == 0 ? new Event.Pose(robot, 0, Pose2.ORIGIN, true) : odometry(robot, pose - 1, pose)));
                if (pose > 3) {
                    events.add(new MapEvent(map, new Event.Homing(robot, pose, pose - 3, new Reading(0, 1), null)));
                }
            }
        }
        events.add(new MapEvent("a", new Event.Flush()));
        events.add(new MapEvent("b", new Event.End()));
        return events;
    }

    private static List<MapEvent> scatterAndMerge(List<MapEvent> sent, int perMillisecond, int chunk, long seed) {
        return scatterAndMerge(
                sent, chunk, seed, TimestampType.CREATE_TIME, (index, partition) -> index / perMillisecond);
    }

    /** A broker's stamps, which lag by up to 400 ms: each partition's by another time. */
    private static List<MapEvent> appendAndMerge(List<MapEvent> sent, int chunk, long seed) {
        int[] delays = new Random(seed + 1).ints(6, 0, 400).toArray();
        return scatterAndMerge(
                sent, chunk, seed, TimestampType.LOG_APPEND_TIME, (index, partition) -> index / 2 + delays[partition]);
    }

    /** As a producer without keys sends them: a chunk to one partition, the next chunk to any other. */
    private static List<MapEvent> scatterAndMerge(
            List<MapEvent> sent, int chunk, long seed, TimestampType type, IntBinaryOperator stamp) {
        Random random = new Random(seed);
        StrayMerge merge = new StrayMerge();
        int partition = 0;
        for (int i = 0; i < sent.size(); i++) {
            partition = i % chunk == 0 ? random.nextInt(6) : partition;
            ConsumerRecord<byte[], byte[]> record = new ConsumerRecord<>(
                    "events",
                    partition,
                    i,
                    stamp.applyAsInt(i, partition),
                    type,
                    0,
                    0,
                    null,
                    new byte[0],
                    new RecordHeaders(),
                    Optional.empty());
            merge.add(new StrayMerge.Entry(record, sent.get(i), true));
        }
        List<MapEvent> merged = new ArrayList<>();
        for (StrayMerge.Entry next = merge.peek(); next != null; next = merge.peek()) {
            merge.remove(next);
            merged.add(next.event());
        }
        return merged;
    }

    @Test
    void distinctTimestampsGiveTheOrderOfSendingWhateverTheIds() {
        List<MapEvent> sent = new ArrayList<>();
        for (int pose = 100; pose > 0; pose--) {
            sent.add(new MapEvent("r", odometry("r", pose, pose - 1)));
        }

        assertThat(scatterAndMerge(sent, 1, 3, 1)).isEqualTo(sent);
    }

    @Property(seed = "4", tries = 150)
    void withinOneMillisecondNoEventComesBeforeItsPoseAndNoFlushBeforeItsMap(
            @ForAll @IntRange(min = 1, max = 1000) int perMillisecond,
            @ForAll @IntRange(min = 1, max = 150) int chunk,
            @ForAll long seed) {
        assertCausal(scatterAndMerge(fleet(), perMillisecond, chunk, seed));
    }

    @Property(seed = "5", tries = 150)
    void theSameHoldsWhenABrokerStampsThePartitionsOutOfTurn(
            @ForAll @IntRange(min = 1, max = 150) int chunk, @ForAll long seed) {
        assertCausal(appendAndMerge(fleet(), chunk, seed));
    }

    @Property(seed = "6", tries = 150)
    void oneRobotsOrderIsFoundAgainUnderABrokersStamps(
            @ForAll @IntRange(min = 1, max = 50) int chunk, @ForAll long seed) {
        List<MapEvent> sent = run(POSES);

        assertThat(appendAndMerge(sent, chunk, seed)).isEqualTo(sent);
    }

    @Property(seed = "7", tries = 150)
    void aNewRunDoesNotOvertakeTheEndOfTheOld(@ForAll @IntRange(min = 1, max = 50) int chunk, @ForAll long seed) {
        List<MapEvent> sent = new ArrayList<>(run(20));
        sent.addAll(run(POSES));

        assertThat(scatterAndMerge(sent, chunk, seed, TimestampType.LOG_APPEND_TIME, (index, partition) -> index))
                .isEqualTo(sent);
    }

    @Property(seed = "8", tries = 150)
    void aFlushAmidMeasurementsComesNoEarlierThanItWasSent(
            @ForAll @IntRange(min = 1, max = 50) int chunk, @ForAll long seed) {
        List<MapEvent> sent = run(POSES);
        MapEvent flush = new MapEvent("r", new Event.Flush());
        sent.add(50, flush);

        List<MapEvent> merged = appendAndMerge(sent, chunk, seed);

        assertThat(merged.indexOf(flush)).isGreaterThanOrEqualTo(50);
        merged.remove(flush);
        assertThat(merged).isEqualTo(run(POSES));
    }

    @Property(seed = "9", tries = 150)
    void aLeaveDoesNotOvertakeItsRobotsPoses(@ForAll @IntRange(min = 1, max = 50) int chunk, @ForAll long seed) {
        List<MapEvent> sent = run(POSES);
        MapEvent leave = new MapEvent("r", new Event.Leave("r"));
        sent.add(sent.size() - 1, leave);

        List<MapEvent> merged = appendAndMerge(sent, chunk, seed);

        assertThat(merged.subList(merged.indexOf(leave), merged.size()))
                .noneMatch(later -> later.event() instanceof Event.Odometry);
    }

    /** One robot that looks back at every pose, and then ends its map. */
    private static List<MapEvent> run(int poses) {
        List<MapEvent> events = new ArrayList<>();
        for (int pose = 1; pose <= poses; pose++) {
            events.add(new MapEvent("r", odometry("r", pose - 1, pose)));
            events.add(new MapEvent("r", new Event.Homing("r", pose, 0, new Reading(0, 1), null)));
        }
        events.add(new MapEvent("r", new Event.End()));
        return events;
    }

    private static void assertCausal(List<MapEvent> merged) {
        assertThat(merged).hasSameSizeAs(fleet()).doesNotHaveDuplicates();
        Map<String, Long> newest = new HashMap<>();
        for (int i = 0; i < merged.size(); i++) {
            MapEvent next = merged.get(i);
            if (next.event() instanceof Event.Pose pose) {
                newest.put(pose.id().robot(), 0L);
            } else if (next.event() instanceof Event.Odometry odometry) {
                assertThat(newest.put(odometry.robot(), odometry.to())).isEqualTo(odometry.from());
            } else if (next.event() instanceof Event.Homing homing) {
                assertThat(newest.get(homing.from().robot()))
                        .isGreaterThanOrEqualTo(homing.from().id());
            } else {
                assertThat(merged.subList(i + 1, merged.size()))
                        .noneMatch(later -> later.map().equals(next.map()));
            }
        }
    }
}
