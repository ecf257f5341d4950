package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.estimator.Run.assertNear;
import static dev.homeward.solver.internal.estimator.Scene.NOISE;
import static dev.homeward.solver.internal.estimator.Scene.bearing;
import static dev.homeward.solver.internal.estimator.Scene.step;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.Reading;
import dev.homeward.solver.Update;
import dev.homeward.solver.internal.MapDriver;
import dev.homeward.solver.internal.Workspace;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;

/** Situations that are hard on the numbers. */
class GeometryTest {
    @Test
    void standingStillConvergesWithoutGrowingWork() {
        Scene scene = new Scene(1);
        scene.driveTo(Scene.AHEAD);
        for (int id = 2; id < 18_000; id++) {
            scene.events.add(new Event.Odometry("r", id - 1, id, Pose2.ORIGIN, NOISE));
            scene.events.add(
                    new Event.Homing("r", id, 1, new Reading(id, 0.02), new Reading(0.01 * Math.sin(id), 0.02)));
        }

        Run run = new Run().feed(scene.events);

        assertThat(run.updates())
                .allMatch(update -> update.status() == Update.Status.CONVERGED && update.iterations() <= 3);
        assertThat(run.updates())
                .filteredOn(update -> update.scope() == Update.Scope.MAP)
                .hasSizeLessThan(10);
        assertNear(run.finish().pose(17_999), run.pose(1), 0.01);
    }

    @Test
    void homingFromTheViewsOwnPositionKeepsOnlyTheCompass() {
        Run run = new Run()
                .feed(
                        new Event.Odometry("r", 0, 1, new Pose2(0, 0, 0.1), NOISE),
                        new Event.Homing("r", 1, 0, new Reading(2, 0.01), new Reading(-0.2, 0.01)));

        assertNear(run.finish().pose(1), new Pose2(0, 0, 0.15), 1e-6);
    }

    @Test
    void aPoseSeenByOneBearingMovesOnlyAcrossIt() {
        Run run = new Run()
                .feed(step(0, 1), new Event.Pose("s", 0, new Pose2(5, 0.1, 0.7), false), bearing("r", 0, "s", 0, 0));

        assertNear(run.finish().pose("s", 0), new Pose2(5, 0, 0.7), 0.003);
        assertThat(run.pose("s", 0).theta()).isCloseTo(0.7, within(1e-12));
        assertThat(run.updates()).allMatch(update -> update.status() == Update.Status.CONVERGED);
    }

    @Test
    void aStretchTiedByOneBearingKeepsItsShapeAndStaysNearItsGuess() {
        Run run = new Run().feed(step(0, 1), new Event.Pose("s", 0, new Pose2(0, 3, 0), false));
        for (int id = 0; id < 80; id++) {
            run.feed(step("s", id, id + 1));
        }

        run.feed(bearing("s", 4, "r", 0, Math.atan2(-3, -4) + 0.02)).finish();

        assertThat(run.updates()).allMatch(update -> update.status() == Update.Status.CONVERGED);
        assertThat(run.last().cost()).isLessThan(1e-6);
        assertNear(run.pose("s", 0), new Pose2(0, 3, 0), 0.1);
        assertNear(run.pose("s", 0).between(run.pose("s", 80)), new Pose2(80, 0, 0), 1e-3);
    }

    @Test
    void bearingsThatDivergeDoNotSendAPoseAway() {
        Run run = twoSightings(Math.PI / 2 + 0.01, Math.PI / 2 - 0.01);

        assertNear(run.pose("s", 0), new Pose2(0.5, 2, 0), 1e-9);
    }

    @Test
    void bearingsThatCrossFarOutAreBelieved() {
        Run run = twoSightings(Math.atan2(30, 0.5), Math.atan2(30, -0.5));

        // Its heading stays unknown, so its guess still holds it a little. They give the distance a σ of 1.3 m.
        assertNear(run.pose("s", 0), new Pose2(0.5, 30, 0), 1.3 / 2);
    }

    private static Run twoSightings(double first, double second) {
        return new Run()
                .feed(
                        new Event.Pose("s", 8, Pose2.ORIGIN, true),
                        new Event.Pose("s", 9, Scene.AHEAD, true),
                        new Event.Pose("s", 0, new Pose2(0.5, 2, 0), false),
                        new Event.Homing("s", 8, 0, new Reading(first, 0.001), null),
                        new Event.Homing("s", 9, 0, new Reading(second, 0.001), null))
                .finish();
    }

    @Test
    void anglesManyTurnsBeyondPiGiveTheSameResult() {
        List<Event> wrapped = Scene.lanes(2, 40).events;
        List<Event> wound = new ArrayList<>();
        for (Event event : wrapped) {
            double turns = 2 * Math.PI * (wound.size() - 50);
            if (event instanceof Event.Odometry o) {
                wound.add(new Event.Odometry(
                        "r",
                        o.from(),
                        o.to(),
                        new Pose2(o.motion().x(), o.motion().y(), o.motion().theta() + turns),
                        NOISE));
            } else if (event instanceof Event.Homing h) {
                wound.add(new Event.Homing(
                        "r",
                        h.from().id(),
                        h.to().id(),
                        new Reading(h.bearing().value() - turns, 0.02),
                        new Reading(h.compass().value() + turns, 0.02)));
            }
        }

        new Run().feed(wound).finish().assertSamePosesAs(new Run().feed(wrapped).finish(), 1e-6);
    }

    @Test
    void anUnknownAxisCarriesNoWeight() {
        Run run = new Run()
                .feed(
                        new Event.Odometry(
                                "r", 0, 1, new Pose2(1, 5, 0.5), new Covariance(1e-4, 0, 0, 1.797e308, 0, 1.797e308)),
                        step(1, 2));
        assertNear(run.finish().pose(1), new Pose2(1, 5, 0.5), 1e-9);

        run.feed(new Event.Closure("r", 0, 1, new Pose2(1.2, 0.3, 0), NOISE)).finish();

        assertNear(run.pose(2), new Pose2(2.1, 0.3, 0), 1e-6);
        assertThat(run.last().cost()).isCloseTo(100, within(1e-6));
    }

    @Test
    void coordinatesInTheMillionsGiveTheSameShape() {
        Scene scene = Scene.lanes(3, 200);
        Pose2 far = new Pose2(9e7, -5_400_000, 0);

        Run near = new Run().feed(scene.events).finish();
        Run shifted = new Run()
                .feed(new Event.Pose("r", 0, far, true))
                .feed(scene.events)
                .finish();

        assertThat(shifted.updates()).allMatch(update -> update.status() == Update.Status.CONVERGED);
        for (int id = 0; id < 200; id++) {
            assertNear(far.between(shifted.pose(id)), near.pose(id), 1e-5);
        }
    }

    @Test
    void timeHasNoEffectOnTheEstimate() {
        List<Event> timed = Scene.lanes(4, 80).events;
        List<Event> scrambled = timed.stream()
                .map(event -> event instanceof Event.Odometry o
                        ? new Event.Odometry(
                                "r",
                                o.from(),
                                o.to(),
                                o.motion(),
                                NOISE,
                                OptionalDouble.empty(),
                                OptionalDouble.of(3.2e7 * (o.to() % 3 - 1)))
                        : event)
                .toList();

        new Run().feed(scrambled).assertSamePosesAs(new Run().feed(timed), 0);
    }

    @Test
    void aGuessForEveryPoseAheadOfAllMeasurementsChangesNothing() {
        Scene scene = Scene.laps(5, 200, 500, 7);
        List<Event> guessed = new ArrayList<>();
        for (int id = 0; id < 500; id++) {
            guessed.add(new Event.Pose("r", id, Pose2.ORIGIN, false));
        }
        guessed.addAll(scene.events);

        new Run()
                .feed(guessed)
                .finish()
                .assertSamePosesAs(new Run().feed(scene.events).finish(), 1e-4);
    }

    @Test
    void aVeryLongLoopIsClosed() {
        Scene scene = Scene.laps(6, 50_000, 50_001, 1);

        Run run = new Run(MapDriver.forWholeFile("m", EstimatorOptions.defaults(), new Workspace())
                        .engine())
                .feedAsOneBatch(scene.events);

        assertThat(run.last().status()).isEqualTo(Update.Status.CONVERGED);
        assertThat(run.last().cost()).isLessThan(10);
    }
}
