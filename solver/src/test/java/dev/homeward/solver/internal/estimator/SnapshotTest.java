package dev.homeward.solver.internal.estimator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.Reading;
import dev.homeward.solver.Update;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.MapEngine;
import dev.homeward.solver.internal.Refusal;
import dev.homeward.solver.internal.Source;
import dev.homeward.solver.internal.Workspace;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SnapshotTest {
    /** The restored engine shares a workspace with the other: neither the format nor the buffers may hide state. */
    @Property(tries = 150, seed = "1")
    void aMapRestoredAfterEveryBatchGivesTheSameBitsWhateverItIsFed(@ForAll long seed) {
        Random random = new Random(seed);
        EstimatorOptions options = EstimatorOptions.defaults()
                .withWindow(random.nextInt(1, 12))
                .withHistory(random.nextInt(1, 60))
                .withMaxIterations(random.nextInt(1, 20))
                .withWarmStart(random.nextInt(4) > 0)
                .withRobust(random.nextBoolean())
                .withCovariance(random.nextBoolean());
        Workspace shared = new Workspace();
        Run steady = new Run(MapEngine.create("m", options, shared));
        Run restored = new Run(MapEngine.create("m", options, shared));
        int[] newest = new int[3];
        long flushes = 0;

        for (int batch = 0; batch < 40; batch++) {
            List<Event> events = new ArrayList<>();
            for (int left = random.nextInt(12); left > 0; left--) {
                events.add(anyEvent(random, newest));
            }
            flushes += events.stream().filter(Event.Flush.class::isInstance).count();
            steady.feed(events);
            restored.feed(events);
            restored.engine =
                    MapEngine.restore("m", restored.engine.snapshot(), batch % 2 == 0 ? shared : new Workspace());
        }

        assertThat(restored.finish().reports.stream().map(BatchReport::full))
                .isEqualTo(
                        steady.finish().reports.stream().map(BatchReport::full).toList());
        assertThat(Arrays.mismatch(restored.engine.snapshot(), steady.engine.snapshot()))
                .isNegative();
        assertThat(steady.updates()).noneMatch(update -> update.status() == Update.Status.DIVERGED);
        assertThat(steady.published.values()).allMatch(pose -> Double.isFinite(pose.x() + pose.y() + pose.theta()));
        int settled = steady.reports.stream()
                .mapToInt(report -> report.applied().size()
                        + report.duplicates()
                        + report.refusals().size())
                .sum();
        assertThat(settled + flushes)
                .as("every event is accounted for")
                .isEqualTo(steady.last().events());
    }

    /** Three robots, with gaps, reused ids and measurements that contradict each other. */
    private static Event anyEvent(Random random, int[] newest) {
        int robot = random.nextInt(3);
        int other = (robot + random.nextInt(3)) % 3;
        PoseId from = new PoseId("r" + robot, Math.max(1, newest[robot] + random.nextInt(-3, 2)));
        PoseId to = new PoseId(
                "r" + other, robot == other ? random.nextLong(from.id()) : random.nextLong(newest[other] + 2L));
        Pose2 motion = new Pose2(random.nextDouble(-1, 1), random.nextDouble(-1, 1), random.nextDouble(-1, 1));
        Covariance noise = Covariance.ofSigmas(0.1, random.nextInt(20) == 0 ? 1e300 : 0.01, 0.1);
        String landmark = "l" + random.nextInt(4);
        int kind = random.nextInt(56);
        if (kind >= 40) {
            Reading reading = new Reading(Math.abs(motion.theta()), 0.1);
            return switch (kind) {
                case 40, 41 -> new Event.Keep(from);
                case 42 -> new Event.Release(from);
                case 43 -> new Event.ReleaseLandmark(landmark);
                case 44 ->
                    new Event.Landmark(
                            landmark,
                            motion.x(),
                            motion.y(),
                            robot == 0 ? OptionalDouble.of(1) : OptionalDouble.empty(),
                            random.nextInt(3) == 0);
                case 45 -> new Event.Prior(from, motion, noise, 0, OptionalDouble.empty());
                case 46 -> Event.Prior.ofPosition(from.robot(), from.id(), motion.x(), motion.y(), 1);
                case 47 -> new Event.OffsetSighting(from.robot(), from.id(), landmark, motion, noise);
                default ->
                    new Event.Sighting(
                            from.robot(),
                            from.id(),
                            landmark,
                            kind % 2 == 0 ? reading : null,
                            kind % 2 == 1 || kind == 48 ? reading : null);
            };
        }
        if (kind == 0) {
            return new Event.Flush();
        } else if (kind < 4) {
            return new Event.Pose(from, motion, random.nextBoolean(), OptionalDouble.of(kind));
        } else if (kind < 8) {
            return new Event.Closure(from, to, motion, noise, 0, OptionalDouble.empty());
        } else if (kind < 16) {
            Reading angle = new Reading(motion.theta(), 0.1);
            return new Event.Homing(
                    from,
                    to,
                    angle,
                    kind < 12 ? angle : null,
                    kind % 3 == 0 ? new Reading(1, 0.1) : null,
                    OptionalDouble.empty());
        } else if (kind < 18) {
            return new Event.Odometry(from.robot(), from.id(), from.id() - 1, motion, noise);
        }
        newest[robot] += kind == 18 ? 2 : 1;
        return new Event.Odometry(from.robot(), newest[robot] - 1L, newest[robot], motion, noise);
    }

    @Test
    void aWaitingEventKeepsItsBytesAndOrigin() {
        MapEngine engine = MapEngine.create("m", EstimatorOptions.defaults(), new Workspace());
        Event event = Scene.bearing("扫地机", 1, "r", 0, 0.5);
        engine.accept(event, new Source(3, 77, new byte[] {1, 2}));
        engine.closeBatch();

        Refusal refusal = new Run(MapEngine.restore("m", engine.snapshot(), new Workspace()))
                .finish()
                .refusals()
                .get(0);

        assertThat(refusal.event()).isEqualTo(event);
        assertThat(refusal.source()).usingRecursiveComparison().isEqualTo(new Source(3, 77, new byte[] {1, 2}));
    }

    @Property(tries = 300, seed = "2")
    void damagedBytesAreRefusedWithTheMapsName(@ForAll long seed) {
        Random random = new Random(seed);
        byte[] sound = new Run().feed(Scene.lanes(1, 12).events).engine.snapshot();
        byte[] damaged = random.nextBoolean() ? Arrays.copyOf(sound, random.nextInt(sound.length)) : sound.clone();
        if (damaged.length == sound.length) {
            damaged[random.nextInt(damaged.length)] ^= (byte) random.nextInt(1, 256);
        }

        assertThatIllegalArgumentException()
                .isThrownBy(() -> MapEngine.restore("kitchen", damaged, new Workspace()))
                .withMessageContaining("'kitchen'");
    }

    @Test
    void aNewerVersionIsRefusedAsSuch() {
        byte[] snapshot = new Run().feed(Scene.step(0, 1)).engine.snapshot();
        ByteBuffer.wrap(snapshot).putInt(4, 3);

        assertThatIllegalArgumentException()
                .isThrownBy(() -> MapEngine.restore("kitchen", snapshot, new Workspace()))
                .withMessageContainingAll("'kitchen'", "version 3");
    }
}
