package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.estimator.Run.assertNear;
import static dev.homeward.solver.internal.estimator.Scene.NOISE;
import static dev.homeward.solver.internal.estimator.Scene.step;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A survey gives a map its frame, counts by its σ, and can be replaced at any age. */
class SurveyTest {
    private static final EstimatorOptions SHORT = EstimatorOptions.defaults().withHistory(20);
    private static final Pose2 WORLD = new Pose2(100, 200, 1);
    private static final Pose2 TAG = new Pose2(3, 2, 0.5);

    private static Event.Survey exact(String name, Pose2 at, int revision) {
        return new Event.Survey(name, at.x(), at.y(), OptionalDouble.of(at.theta()), null, revision);
    }

    /** Drives on, and sees the tag from each of its first ten poses. */
    private static List<Event> pastTheTag(int poses) {
        List<Event> events = new ArrayList<>();
        for (int id = 1; id <= poses; id++) {
            events.add(step(id - 1, id));
            if (id <= 10) {
                events.add(new Event.OffsetSighting("r", id, "tag", new Pose2(id, 0, 0).between(TAG), NOISE));
            }
        }
        return events;
    }

    @Test
    void aSurveyAndASightingAreWeighedByTheirSigmas() {
        Run run = new Run(EstimatorOptions.defaults().withCovariance(true))
                .feed(new Event.Pose("r", 0, Pose2.ORIGIN, true), Event.Survey.ofPoint("p", 5, 0, 0.1))
                .feed(Event.OffsetSighting.ofPoint("r", 0, "p", 5.5, 0, 0.2))
                .finish();

        assertNear(run.landmark("p"), new Pose2(5.1, 0, 0), 1e-6);
        assertThat(run.landmarks.get("p").covariance().orElseThrow().xx()).isCloseTo(1 / 125.0, within(1e-9));
    }

    @Test
    void uncertainSurveysGiveTheMapItsFrame() {
        Run run = new Run().feed(step(0, 1));
        for (int side : new int[] {-4, 4}) {
            Pose2 at = WORLD.compose(new Pose2(1, side, 0));
            run.feed(
                    Event.Survey.ofPoint("p" + side, at.x(), at.y(), 0.03),
                    Event.OffsetSighting.ofPoint("r", 1, "p" + side, 0, side, 0.05));
        }

        assertNear(run.finish().pose(0), WORLD, 1e-6);
        assertThat(run.full().untiedRobots()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aHigherRevisionReplacesASurveyWhoseSightingsHaveRetired(boolean uncertain) {
        Pose2 right = WORLD.compose(TAG);
        Event.Survey wrong = exact("tag", right.compose(new Pose2(2, 1, 0.1)), 0);
        Run run = new Run(SHORT).feed(wrong).feed(pastTheTag(100)).restart();

        run.feed(
                        new Event.Survey(
                                "tag",
                                right.x(),
                                right.y(),
                                OptionalDouble.of(right.theta()),
                                uncertain ? NOISE : null,
                                1),
                        wrong)
                .finish();

        assertNear(run.pose(100), WORLD.compose(new Pose2(100, 0, 0)), 0.01);
        assertThat(run.duplicates()).isOne();
        assertThat(run.refusals()).isEmpty();
    }

    @Test
    void theSameRevisionWithOtherNumbersIsRejectedWithTheRemedy() {
        Run run = new Run().feed(exact("tag", TAG, 2), exact("tag", TAG, 2), exact("tag", WORLD, 2));

        assertThat(run.duplicates()).isOne();
        assertThat(run.refusals())
                .singleElement()
                .matches(refusal -> refusal.message().contains("revision"));
        assertNear(run.landmark("tag"), TAG, 0);
    }

    @Test
    void surveyingAMarkerWithoutItsHeadingKeepsWhatRetiredPosesTold() {
        Run run = new Run(SHORT).feed(pastTheTag(100));
        Pose2 tag = WORLD.compose(TAG);

        run.feed(
                        new Event.Landmark("tag", tag.x(), tag.y(), OptionalDouble.empty(), true),
                        Event.Prior.ofHeading("r", 100, WORLD.theta(), 0.01))
                .finish();

        assertNear(run.pose(100), WORLD.compose(new Pose2(100, 0, 0)), 0.01);
        assertNear(run.pose(0), WORLD, 0.01);
    }
}
