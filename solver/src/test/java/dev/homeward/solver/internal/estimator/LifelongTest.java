package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.estimator.Run.assertNear;
import static dev.homeward.solver.internal.estimator.Scene.NOISE;
import static dev.homeward.solver.internal.estimator.Scene.line;
import static dev.homeward.solver.internal.estimator.Scene.step;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.Envelope;
import dev.homeward.solver.internal.Limits;
import dev.homeward.solver.internal.MapDriver;
import dev.homeward.solver.internal.MapEngine;
import dev.homeward.solver.internal.RejectReason;
import dev.homeward.solver.internal.Workspace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class LifelongTest {
    private static final EstimatorOptions SHORT =
            EstimatorOptions.defaults().withHistory(40).withWindow(10);

    private static Event keep(long id) {
        return new Event.Keep(new PoseId("r", id));
    }

    @Test
    void aPoseThatIsStillBeingNamedDoesNotRetire() {
        Run run = new Run(SHORT).feed(line("r", 0, 10));
        for (int id = 10; id < 200; id++) {
            run.feed(step(id, id + 1), new Event.Closure("r", 5, id + 1, new Pose2(id - 4, 0, 0), NOISE));
        }

        assertThat(run.refusals()).isEmpty();
        assertThat(run.engine.stats().poses()).isEqualTo(40);
    }

    @Test
    void aPoseIsFinalOnceAndIsNeverPublishedAgain() {
        Run run = new Run(SHORT).feed(Scene.laps(1, 30, 300, 3).events).finish();

        Set<PoseId> retired = new HashSet<>();
        for (BatchReport report : run.reports) {
            assertThat(report.update().poses())
                    .noneMatch(pose -> retired.contains(new PoseId(pose.robot(), pose.id())));
            assertThat(report.update().poses())
                    .extracting(pose -> new PoseId(pose.robot(), pose.id()))
                    .containsAll(report.full().retired());
            retired.addAll(report.full().retired());
        }
        assertThat(retired).hasSize(300 - 40);
    }

    @Test
    void aRobotThatComesBackAfterTenHistoriesIsPlacedByAKeptView() {
        Scene scene = Scene.laps(2, 400, 403, Integer.MAX_VALUE);
        scene.events.add(3, keep(1));
        scene.events.add(3, keep(3));
        Run run = new Run(SHORT).feed(scene.events);
        assertThat(distance(run.pose(402), scene.truth.get(402))).isGreaterThan(2);

        scene.events.clear();
        scene.driveTo(scene.truth.get(2).compose(new Pose2(0, 1, 0)));
        scene.home(403, 1);
        scene.home(403, 3);
        run.feed(scene.events);

        assertThat(run.refusals()).isEmpty();
        assertThat(distance(run.pose(403), scene.truth.get(403))).isLessThan(0.15);
    }

    @Test
    void aLateLoopBendsKeptViewsAsItWouldTheWholeMap() {
        Scene scene = Scene.laps(3, 300, 301, 300);
        List<Event> events = new ArrayList<>(scene.events);
        for (int id = 275; id >= 0; id -= 25) {
            events.add(id + 1, keep(id));
        }
        Run whole = new Run().feed(events).finish();
        Run bounded = new Run(SHORT).feed(events).finish();

        assertThat(distance(new Run().feed(events.subList(0, 200)).pose(150), whole.pose(150)))
                .isGreaterThan(1);
        for (int id = 0; id < 300; id += 25) {
            assertThat(distance(bounded.pose(id), whole.pose(id))).isLessThan(0.1);
        }
        assertThat(bounded.graph().variables().size()).isLessThan(70);
    }

    /** Bearings alone give summaries that lack an axis, and points leave only distances between them. */
    @Property(tries = 24, seed = "1")
    void marginalisingKeepsTheOptimumAndTheCost(@ForAll long seed, @ForAll boolean points, @ForAll boolean robust) {
        Scene scene = Scene.lanes(seed, 200);
        Random random = new Random(seed);
        for (int id = 0; id < 200; id++) {
            int landmark = random.nextInt(5);
            Pose2 seen = scene.truth.get(id).between(new Pose2(landmark - 1, 8 - 3 * (landmark % 2), 0));
            scene.events.add(
                    points
                            ? Event.OffsetSighting.ofPoint(
                                    "r", id, "l" + landmark, seen.x() + 0.1 * random.nextGaussian(), seen.y(), 0.1)
                            : keep(id - id % 7));
        }
        EstimatorOptions options =
                EstimatorOptions.defaults().withRobust(robust).withGamma(2);
        Run run = new Run(options).feed(scene.events).finish();
        double cost = run.last().cost();
        Pose2 newest = run.pose(199);

        run.engine.reconfigure(options.withHistory(5));
        run.close().finish();

        assertThat(run.graph().variables().size()).isLessThan(points ? 5 * 16 + 15 : 40);
        assertNear(run.pose(199), newest, 2e-3);
        assertThat(run.last().cost()).isCloseTo(cost, within(0.05));
    }

    @Test
    void theSavedStateStopsGrowingWhileARobotCirclesItsViews() {
        Scene scene = Scene.laps(4, 40, 41, Integer.MAX_VALUE);
        IntStream.range(0, 40).forEach(id -> scene.events.add(keep(id)));
        Run run = new Run(SHORT.withHistory(100));
        int[] bytes = new int[60];
        for (int lap = 1; lap < bytes.length; lap++) {
            for (int view = 1; view <= 40; view++) {
                scene.driveTo(scene.truth.get(view % 40).compose(new Pose2(0, -1, 0)));
                scene.home(scene.truth.size() - 1, (view + lap % 3) % 40);
            }
            bytes[lap] = run.feed(scene.events).engine.snapshot().length;
            scene.events.clear();
        }

        assertThat(run.refusals()).isEmpty();
        assertThat(Arrays.stream(bytes, 45, 60).max().orElseThrow())
                .isLessThan(Arrays.stream(bytes, 15, 30).max().orElseThrow() * 11 / 10);
    }

    @Test
    void keepingComesTooLateForARetiredPoseAndAReleasedOneRetires() {
        Run run = new Run(SHORT).feed(keep(2)).feed(line("r", 0, 100));

        run.feed(keep(3), keep(2), new Event.Release(new PoseId("r", 2)))
                .feed(line("r", 100, 150))
                .feed(keep(2));

        assertThat(run.duplicates()).isEqualTo(1);
        assertThat(run.refusals()).hasSize(2).allSatisfy(refusal -> {
            assertThat(refusal.reason()).isEqualTo(RejectReason.RETIRED);
            assertThat(refusal.message()).contains("send 'keep' right after");
        });
        assertThat(run.engine.stats().keptPoses()).isZero();
    }

    @Test
    void aKeptPosePastTheLimitIsRejectedWithTheRemedy() {
        MapEngine engine = MapDriver.create("m", EstimatorOptions.defaults(), new Workspace())
                .engine();
        for (int id = 0; id <= Limits.KEPT_POSES; id++) {
            engine.accept(step(id, id + 1), Envelope.NONE);
            engine.accept(keep(id), Envelope.NONE);
        }

        assertThat(engine.closeBatch().refusals()).singleElement().satisfies(refusal -> {
            assertThat(refusal.reason()).isEqualTo(RejectReason.POSE_LIMIT);
            assertThat(refusal.message()).contains("100000 kept poses", "'release'");
        });
    }

    private static double distance(Pose2 a, Pose2 b) {
        return Math.hypot(a.x() - b.x(), a.y() - b.y());
    }
}
