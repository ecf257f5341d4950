package dev.homeward.solver.internal.estimator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Finding;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.Envelope;
import dev.homeward.solver.internal.MapDriver;
import dev.homeward.solver.internal.MapView;
import dev.homeward.solver.internal.Pace;
import dev.homeward.solver.internal.SideSolve;
import dev.homeward.solver.internal.Workspace;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.Queue;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class PaceTest {
    private static final long SMALL_BUDGET = 100_000;

    /** Drives a map as a worker does, and keeps what a recording would hold. */
    private static final class Paced {
        record Batch(Pace pace, List<Event> events) {}

        final MapDriver driver;
        final Run run;
        final List<Batch> recorded = new ArrayList<>();
        final Queue<Event> input = new ArrayDeque<>();
        final long budget;

        Paced(EstimatorOptions options, long budget) {
            driver = MapDriver.create("m", options, new Workspace());
            run = new Run(driver.engine());
            this.budget = budget;
        }

        void batch(int mostEvents, boolean mayAdopt) {
            SideSolve side = driver.sideSolve();
            Pace pace = new Pace(budget, side != null && mayAdopt ? side.tail() : OptionalInt.empty());
            if (side != null && side.holdsUpInput() && pace.tail().isEmpty()) {
                return;
            }
            long workBefore = driver.work();
            driver.open(pace);
            List<Event> events = new ArrayList<>();
            while (events.size() < mostEvents
                    && !input.isEmpty()
                    && !driver.mustClose()
                    && driver.takesEvents()
                    && driver.work() - workBefore < budget) {
                events.add(input.peek());
                run.engine.accept(input.remove(), Envelope.NONE);
            }
            run.close();
            recorded.add(new Batch(driver.sideSolve() == null ? Pace.UNLIMITED : pace, events));
        }

        void workOnTheSide() {
            if (driver.sideSolve() != null) {
                driver.sideSolve().takeWork().run();
            }
        }

        void drain() {
            while (!input.isEmpty() || driver.sideSolve() != null) {
                workOnTheSide();
                batch(Integer.MAX_VALUE, true);
            }
        }
    }

    @Property(tries = 12, seed = "1")
    void theRecordedPacesGiveTheSameBitsHoweverTheSideWorkWasCutUpAndTheMapRestored(@ForAll long seed) {
        Random random = new Random(seed);
        EstimatorOptions options = Anything.options(random);
        Paced live = new Paced(options, random.nextInt(500, 30_000));
        int[] newest = new int[3];
        List<Event> events =
                Stream.generate(() -> Anything.event(random, newest)).limit(250).toList();
        live.input.addAll(events);
        live.input.add(new Event.End());
        for (int step = 0; step < 60 && live.input.size() > 12; step++) {
            if (random.nextInt(3) == 0) {
                live.workOnTheSide();
            }
            live.batch(random.nextInt(12), random.nextInt(3) == 0);
            assertThatConsumersKnowTheMap(live.run);
        }
        live.drain();

        Run replay = new Run(options);
        for (Paced.Batch batch : live.recorded) {
            MapDriver restored = MapDriver.restore("m", replay.engine.snapshot(), new Workspace());
            restored.open(batch.pace());
            replay.engine = restored.engine();
            batch.events().forEach(event -> replay.engine.accept(event, Envelope.NONE));
            replay.close();
        }

        assertThat(replay.reports.stream().map(BatchReport::full))
                .isEqualTo(live.run.reports.stream().map(BatchReport::full).toList());
        assertThat(live.run.last().events()).isEqualTo(events.size() + 1);
        assertThat(live.run.reports.stream().filter(BatchReport::ended))
                .containsExactly(live.run.reports.get(live.run.reports.size() - 1));
        long settled = live.run.reports.stream()
                        .mapToLong(report -> (long) report.applied().size() + report.duplicates())
                        .sum()
                + live.run.refusals().size();
        assertThat(settled)
                .isEqualTo(events.stream()
                        .filter(event -> !(event instanceof Event.Flush))
                        .count());
    }

    private static void assertThatConsumersKnowTheMap(Run run) {
        for (MapView.Node node : run.engine.view().poses()) {
            PoseEstimate pose = node.estimate();
            Run.assertNear(run.pose(pose.robot(), pose.id()), new Pose2(pose.x(), pose.y(), pose.theta()), 1.1e-3);
        }
    }

    @Test
    void whileItsCorrectionIsOnTheSideAMapPublishesItsNewPosesWithinItsBudget() {
        Paced live = new Paced(EstimatorOptions.defaults(), SMALL_BUDGET);
        live.input.addAll(Scene.lanes(1, 1500).events);

        long mostWork = 0;
        while (!live.input.isEmpty()) {
            long before = live.driver.work();
            live.batch(Integer.MAX_VALUE, false);
            mostWork = Math.max(mostWork, live.driver.work() - before);
        }

        assertThat(live.driver.sideSolve()).isNotNull();
        assertThat(live.run.published).hasSize(1500);
        assertThat(mostWork).isLessThan(4 * SMALL_BUDGET);
    }

    @Test
    void aFlushThatIsBeyondTheBudgetCountsOnceItIsSolvedAndGivesTheOptimum() {
        List<Event> events = Scene.lanes(2, 1500).events;
        Paced live = new Paced(EstimatorOptions.defaults(), SMALL_BUDGET);
        live.input.addAll(events);
        live.drain();
        live.input.add(new Event.Flush());

        live.batch(1, true);
        assertThat(live.run.last().events()).isEqualTo(events.size());
        assertThat(live.driver.sideSolve().holdsUpInput()).isTrue();
        live.drain();

        assertThat(live.run.last().events()).isEqualTo(events.size() + 1);
        assertThat(live.run.last().poses()).hasSize(1500);
        live.run.assertSamePosesAs(new Run().feedAsOneBatch(events), 1e-4);
    }

    @Test
    void aHearingThatIsBeyondTheBudgetIsHeldOnTheSide() {
        Hall hall = new Hall(1);
        hall.drive(3 * Hall.LAP);
        hall.move("t2", 1, 0);
        hall.drive(3 * Hall.LAP);
        Paced live = new Paced(EstimatorOptions.defaults().withRobust(true), SMALL_BUDGET);
        live.input.addAll(hall.events);

        while (!live.input.isEmpty()) {
            live.workOnTheSide();
            live.batch(4, true);
        }
        live.drain();

        assertThat(live.recorded).anyMatch(batch -> batch.pace().tail().isPresent());
        assertThat(live.run.engine.findings())
                .singleElement()
                .matches(finding -> finding.kind() == Finding.Kind.LANDMARK_MOVED && finding.mended());
        assertThat(live.run.reports)
                .anyMatch(report ->
                        report.findings().due() && !report.findings().present().isEmpty());
        Run.assertNear(live.run.landmark("t2"), hall.tags.get("t2"), 0.4);
    }

    @Test
    void posesStillRetireWhenOneSideSolveFollowsAnother() {
        Paced live = new Paced(EstimatorOptions.defaults().withHistory(300), 5_000);
        live.input.addAll(Scene.lanes(3, 1500).events);

        live.drain();

        assertThat(live.run.engine.stats().poses()).isLessThanOrEqualTo(301);
        assertThat(live.run.graph().variables().size()).isLessThan(500);
    }

    @Test
    void aCancelledSideSolveStops() {
        Paced live = new Paced(EstimatorOptions.defaults(), 1);
        live.input.addAll(Scene.lanes(4, 100).events);
        while (live.driver.sideSolve() == null) {
            live.batch(1, false);
        }
        Runnable work = live.driver.sideSolve().takeWork();

        live.driver.sideSolve().cancel();

        assertThatThrownBy(work::run).hasMessageContaining("cancelled");
    }

    @Test
    void aPaceIsReadBackFromItsText() {
        for (Pace pace : List.of(Pace.within(7), new Pace(1_000_000, OptionalInt.of(12)))) {
            assertThat(Pace.parse(pace.toText())).isEqualTo(pace);
        }
        assertThatThrownBy(() -> Pace.parse("budget=-1")).hasMessageContaining("budget=1000000");
    }
}
