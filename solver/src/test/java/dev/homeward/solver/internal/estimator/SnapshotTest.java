package dev.homeward.solver.internal.estimator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Update;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.Envelope;
import dev.homeward.solver.internal.MapDriver;
import dev.homeward.solver.internal.MapEngine;
import dev.homeward.solver.internal.Refusal;
import dev.homeward.solver.internal.Workspace;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SnapshotTest {
    /** The restored engine shares a workspace with the other: neither the format nor the buffers may hide state. */
    @Property(tries = 15, seed = "1")
    void aMapRestoredAfterEveryBatchGivesTheSameBitsWhateverItIsFed(@ForAll long seed) {
        Random random = new Random(seed);
        EstimatorOptions options = Anything.options(random);
        Workspace shared = new Workspace();
        Run steady = new Run(MapDriver.create("m", options, shared).engine());
        Run restored = new Run(MapDriver.create("m", options, shared).engine());
        int[] newest = new int[3];
        long flushes = 0;

        for (int batch = 0; batch < 40; batch++) {
            List<Event> events = new ArrayList<>();
            for (int left = random.nextInt(12); left > 0; left--) {
                events.add(Anything.event(random, newest));
            }
            flushes += events.stream().filter(Event.Flush.class::isInstance).count();
            steady.feed(events);
            restored.feed(events);
            restored.engine = MapDriver.restore(
                            "m", restored.engine.snapshot(), batch % 2 == 0 ? shared : new Workspace())
                    .engine();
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

    @Test
    void aWaitingEventKeepsItsBytesAndOrigin() {
        MapEngine engine = MapDriver.create("m", EstimatorOptions.defaults(), new Workspace())
                .engine();
        Event event = Scene.bearing("扫地机", 1, "r", 0, 0.5);
        engine.accept(event, new Envelope(3, 77, new byte[] {1, 2}));
        engine.closeBatch();

        Refusal refusal = new Run(MapDriver.restore("m", engine.snapshot(), new Workspace())
                        .engine())
                .finish()
                .refusals()
                .get(0);

        assertThat(refusal.event()).isEqualTo(event);
        assertThat(refusal.source()).usingRecursiveComparison().isEqualTo(new Envelope(3, 77, new byte[] {1, 2}));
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
                .isThrownBy(() -> MapDriver.restore("kitchen", damaged, new Workspace()))
                .withMessageContaining("'kitchen'");
    }

    @Test
    void aNewerVersionIsRefusedAsSuch() {
        byte[] snapshot = new Run().feed(Scene.step(0, 1)).engine.snapshot();
        ByteBuffer.wrap(snapshot).putInt(4, 4);

        assertThatIllegalArgumentException()
                .isThrownBy(() -> MapDriver.restore("kitchen", snapshot, new Workspace()))
                .withMessageContainingAll("'kitchen'", "version 4");
    }
}
