package dev.homeward.app.internal.feed;

import dev.homeward.publisher.internal.kafka.PublishedUpdate;
import dev.homeward.simulator.internal.Step;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.PoseId;
import dev.homeward.worker.internal.kafka.Cluster;
import dev.homeward.worker.internal.kafka.TopicTail;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Reads the trajectories topic as a robot would, and holds what it finds against the simulation's truth. */
public final class Scoreboard implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final Duration POLL = Duration.ofMillis(50);

    /** Squared distances from the truth. */
    private static final class Score {
        final Pose2 truth;
        final double odometry;
        double first = Double.NaN;

        @Nullable
        Pose2 latest;

        OptionalInt frame = OptionalInt.empty();

        Score(Pose2 truth, Pose2 deadReckoned) {
            this.truth = truth;
            odometry = squaredError(deadReckoned);
        }

        double squaredError(Pose2 at) {
            return Math.pow(at.x() - truth.x(), 2) + Math.pow(at.y() - truth.y(), 2);
        }
    }

    private static final class MapScores {
        final Map<PoseId, Score> poses = new HashMap<>();
        final Map<Integer, Pose2> frames = new HashMap<>();
        long eventsPublished;
    }

    private final String topic;
    private final TopicTail updates;
    private final Map<String, MapScores> maps = new HashMap<>();
    private long updateCount;
    private boolean diverged;
    private long poses;
    private double odometrySum;
    private double firstSum;
    private double finalSum;

    /** Reads what is published from now on. */
    public Scoreboard(Cluster cluster) {
        topic = cluster.topics().trajectories();
        updates = TopicTail.fromEnd(cluster, topic);
    }

    void expect(String map, Step step) {
        maps.computeIfAbsent(map, name -> new MapScores())
                .poses
                .put(step.pose(), new Score(step.truth(), step.deadReckoned()));
    }

    /** Returns whether there was anything to read. */
    boolean read(Duration wait) throws IOException {
        List<ConsumerRecord<byte[], byte[]>> records = updates.poll(wait);
        for (ConsumerRecord<byte[], byte[]> record : records) {
            PublishedUpdate update = PublishedUpdate.parse(record.value());
            MapScores map = maps.get(update.map());
            if (map != null) {
                apply(update, map);
            }
        }
        return !records.isEmpty();
    }

    private void apply(PublishedUpdate update, MapScores map) {
        map.frames.putAll(update.frames().moved());
        for (PoseEstimate pose : update.poses()) {
            PoseId id = new PoseId(pose.robot(), pose.id());
            Score score = map.poses.get(id);
            if (score != null) {
                score.latest = new Pose2(pose.x(), pose.y(), pose.theta());
                score.frame = update.frameOf(id);
                score.first = Double.isNaN(score.first) ? score.squaredError(score.latest) : score.first;
            }
        }
        if (update.lastPart()) {
            map.eventsPublished = update.events();
            diverged |= update.diverged();
            updateCount++;
        }
    }

    /** Waits until each map's updates cover this many events, and then adds the maps to the totals. */
    void settle(Map<String, Long> eventsSent) throws IOException {
        long heardNanos = System.nanoTime();
        for (Map.Entry<String, Long> sent : eventsSent.entrySet()) {
            MapScores map = maps.getOrDefault(sent.getKey(), new MapScores());
            while (map.eventsPublished < sent.getValue()) {
                if (read(POLL)) {
                    heardNanos = System.nanoTime();
                } else if (System.nanoTime() - heardNanos > PATIENCE.toNanos()) {
                    throw new IOException("the last update of map '" + sent.getKey() + "' has not come in "
                            + PATIENCE.toSeconds() + " s");
                }
            }
            map.poses.values().forEach(score -> count(score, map.frames));
        }
        maps.clear();
    }

    private void count(Score score, Map<Integer, Pose2> frames) {
        if (score.latest == null) {
            return;
        }
        Pose2 motion = score.frame.isEmpty() ? null : frames.get(score.frame.getAsInt());
        poses++;
        odometrySum += score.odometry;
        firstSum += score.first;
        finalSum += score.squaredError(motion == null ? score.latest : motion.compose(score.latest));
    }

    public boolean sawDivergence() {
        return diverged;
    }

    public String summary() {
        return String.format(
                Locale.ROOT,
                "%nRead %,d poses in %,d updates from %s. Their error against the truth (RMS):%n"
                        + "  odometry            %7.3f m%n"
                        + "  as first published  %7.3f m%n"
                        + "  corrected           %7.3f m%n",
                poses,
                updateCount,
                topic,
                rootMean(odometrySum),
                rootMean(firstSum),
                rootMean(finalSum));
    }

    private double rootMean(double sum) {
        return Math.sqrt(sum / Math.max(1, poses));
    }

    @Override
    public void close() {
        updates.close();
    }
}
