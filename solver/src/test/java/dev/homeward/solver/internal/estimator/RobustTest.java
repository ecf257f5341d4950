package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.estimator.Scene.NOISE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.Reading;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.fault.ClosureReview;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class RobustTest {
    private static final EstimatorOptions ROBUST = EstimatorOptions.defaults().withRobust(true);

    @Property(tries = 10, seed = "1")
    void aFifthOfTheHomingMayBeRandom(@ForAll long seed) {
        Scene scene = Scene.lanes(seed, 150);
        Random random = new Random(seed);
        List<Event> spoilt = scene.events.stream()
                .map(event -> event instanceof Event.Homing h && random.nextInt(5) == 0
                        ? new Event.Homing(
                                "r",
                                h.from().id(),
                                h.to().id(),
                                new Reading(random.nextDouble(7), 0.02),
                                new Reading(random.nextDouble(7), 0.02))
                        : event)
                .toList();

        Run run = new Run(ROBUST).feed(spoilt).finish();

        assertThat(run.errorAgainst(scene.truth)).isLessThan(0.3);
        long wrong =
                spoilt.stream().filter(event -> !scene.events.contains(event)).count();
        assertThat((long) run.engine.stats().discounted()).isBetween(wrong - 2, wrong + 2);
    }

    @Property(tries = 20, seed = "2")
    void aSingleTrueClosureAfterLongDriftIsBelieved(@ForAll long seed) {
        Scene scene = Scene.laps(seed, 600, 601, 1);

        Run run = new Run(ROBUST).feed(scene.events);

        assertThat(run.engine.stats().discounted()).isZero();
        assertThat(Math.hypot(run.pose(600).x(), run.pose(600).y())).isLessThan(0.1);
        run.finish().assertSamePosesAs(new Run().feed(scene.events).finish(), 1e-3);
    }

    @Property(tries = 10, seed = "3")
    void falseClosuresAreDiscountedAndListed(@ForAll long seed) {
        Scene scene = Scene.laps(seed, 100, 300, 3);
        Random random = new Random(seed);
        List<Event> spoilt = new ArrayList<>(scene.events);
        for (int i = 0; i < 30; i++) {
            int from = random.nextInt(60, 300);
            spoilt.add(
                    random.nextInt(1, spoilt.size()),
                    new Event.Closure("r", from, from - random.nextInt(10, 60), Pose2.ORIGIN, NOISE));
        }

        Run run = new Run(ROBUST).feed(spoilt).finish();

        run.assertSamePosesAs(new Run().feed(scene.events).finish(), 0.05);
        assertThat(run.engine.view().links()).filteredOn(Link::discounted).hasSize(30 - run.duplicates());
    }

    @Test
    void aFalseClosureThatWasBelievedGivesWayToLaterEvidence() {
        Scene scene = Scene.laps(4, 400, 430, 2);
        List<Event> firstLap = scene.events.subList(0, 395);
        Pose2 plausible = scene.truth.get(395).between(scene.truth.get(2)).compose(new Pose2(6, -4, 0.1));
        Run run = new Run(ROBUST).feed(firstLap).feed(new Event.Closure("r", 395, 2, plausible, NOISE));
        assertThat(run.engine.stats().discounted()).isZero();

        run.feed(scene.events.subList(395, scene.events.size()));

        assertThat(run.engine.view().links())
                .filteredOn(Link::discounted)
                .extracting(link -> link.from().id())
                .containsExactly(395L);
        run.finish().assertSamePosesAs(new Run().feed(scene.events).finish(), 0.05);
    }

    @Property(tries = 6, seed = "4")
    void cautiousCovariancesDoNotLetFalseClosuresStay(@ForAll long seed) {
        Covariance cautious = Covariance.ofSigmas(0.08, 0.08, 0.08);
        Random random = new Random(seed);
        List<Event> clean = new ArrayList<>();
        List<Event> spoilt = new ArrayList<>();
        for (Event event : Scene.laps(seed, 80, 240, 1).events) {
            clean.add(
                    event instanceof Event.Odometry o
                            ? new Event.Odometry("r", o.from(), o.to(), o.motion(), cautious)
                            : new Event.Closure(
                                    "r",
                                    ((Event.Closure) event).from().id(),
                                    ((Event.Closure) event).to().id(),
                                    ((Event.Closure) event).motion(),
                                    cautious));
            spoilt.add(clean.get(clean.size() - 1));
            if (event instanceof Event.Odometry o && o.to() % 25 == 0 && o.to() > 40) {
                // Three in a row that agree with each other, as look-alike corridors give.
                long lookAlike = o.to() - random.nextInt(15, 40);
                for (int i = 0; i < 3; i++) {
                    spoilt.add(new Event.Closure("r", o.to() - i, lookAlike - i, Pose2.ORIGIN, cautious));
                }
            }
        }

        new Run(ROBUST)
                .feed(spoilt)
                .finish()
                .assertSamePosesAs(new Run().feed(clean).finish(), 0.01);
    }

    @Test
    void aFloodOfFalseClosuresCannotMakeOneBatchEndless() {
        Covariance vague = Covariance.ofSigmas(0.3, 0.3, 0.3);
        Random random = new Random(6);
        List<Event> events = new ArrayList<>();
        for (int id = 1; id <= 80; id++) {
            events.add(new Event.Odometry("r", id - 1, id, new Pose2(1, 0, 0), vague));
            for (int i = 0; i < 4; i++) {
                Pose2 motion = new Pose2(random.nextGaussian(), random.nextGaussian(), random.nextDouble(7));
                events.add(new Event.Closure("r", id, random.nextInt(id), motion, NOISE));
            }
        }

        Run run = new Run(ROBUST).feed(events).finish();

        assertThat(run.reports)
                .extracting(report -> report.update().iterations())
                .allSatisfy(iterations -> assertThat(iterations).isLessThan(2 * ClosureReview.ITERATIONS_FOR_TRIALS));
    }

    @Test
    void aDiscountedMeasurementIsReportedWhenItLeavesTheHistory() {
        List<Event> events = new ArrayList<>(Scene.lanes(5, 200).events);
        events.add(40, new Event.Closure("r", 12, 3, new Pose2(9, 9, 1), NOISE));

        Run run = new Run(ROBUST.withHistory(60)).feed(events);

        assertThat(run.reports)
                .flatMap(report -> report.finalDiscounts())
                .extracting(link -> link.from().id())
                .containsExactly(12L);
        assertThat(run.engine.stats().discounted()).isZero();
    }
}
