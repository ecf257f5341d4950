package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.estimator.Run.assertNear;
import static dev.homeward.solver.internal.estimator.Scene.NOISE;
import static dev.homeward.solver.internal.estimator.Scene.line;
import static dev.homeward.solver.internal.estimator.Scene.sighting;
import static dev.homeward.solver.internal.estimator.Scene.step;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.Reading;
import dev.homeward.solver.internal.RejectReason;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class LandmarkTest {
    private static final Pose2 POST = new Pose2(2, 4, 0);

    private static Pose2 along(int id) {
        return new Pose2(id, 0, 0);
    }

    @ParameterizedTest
    @EnumSource(EstimatorOptions.Method.class)
    void twoOffsetsToAPointAreAveraged(EstimatorOptions.Method method) {
        Run run = new Run(EstimatorOptions.defaults().withMethod(method))
                .feed(
                        new Event.Pose("r", 0, Pose2.ORIGIN, true),
                        new Event.Pose("r", 1, new Pose2(1, 0, Math.PI / 2), true));

        run.feed(
                        Event.OffsetSighting.ofPoint("r", 0, "p", 2, 4, 0.1),
                        Event.OffsetSighting.ofPoint("r", 1, "p", 4.2, -1, 0.1))
                .finish();

        assertNear(run.landmark("p"), new Pose2(2, 4.1, 0), 1e-6);
        assertThat(run.landmarks.get("p").theta()).isEmpty();
        assertThat(run.last().cost()).isCloseTo(1, within(1e-6));
    }

    @Test
    void bearingsPlaceALandmarkOnlyOnceTheyCross() {
        Run run = new Run().feed(line("r", 0, 4));
        for (int repeat = 0; repeat < 5; repeat++) {
            run.feed(new Event.Sighting("r", 0, "p", new Reading(Math.atan2(4, 2) + 1e-6 * (repeat - 2), 0.01), null));
        }
        assertThat(run.feed(new Event.Flush()).landmarks).isEmpty();
        assertThat(run.warnings()).singleElement().asString().contains("'p'", "no place yet");

        run.feed(sighting("r", 4, along(4), "p", POST, true, false));

        assertNear(run.landmark("p"), POST, 1e-3);
        assertThat(run.warnings()).isEmpty();
    }

    private static Run rangesAlongALine(Event... first) {
        Run run = new Run().feed(first).feed(line("r", 0, 6));
        IntStream.rangeClosed(0, 6).forEach(id -> run.feed(sighting("r", id, along(id), "p", POST, false, true)));
        return run;
    }

    @Test
    void rangesWaitUntilATurnRulesOutTheMirrorImage() {
        Run run = rangesAlongALine();
        assertThat(run.landmarks).isEmpty();

        run.feed(
                new Event.Odometry("r", 6, 7, new Pose2(0, -2, 0), NOISE),
                sighting("r", 7, new Pose2(6, -2, 0), "p", POST, false, true));

        assertNear(run.landmark("p"), POST, 1e-3);
    }

    @Test
    void sightingsThatNeverPlaceTheirLandmarkWaitAndAreThenRejected() {
        Run run = rangesAlongALine().restart().feed(new Event.Flush());
        assertThat(run.engine.stats().waiting()).isEqualTo(7);
        assertThat(run.engine.stats().unplaced()).isEqualTo(7);
        assertThat(run.refusals()).isEmpty();

        run.finish();

        assertThat(run.engine.stats().waiting()).isZero();
        assertThat(run.refusals()).hasSize(7).allMatch(refusal -> refusal.reason() == RejectReason.UNPLACED);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, -1})
    void aGuessChoosesBetweenMirrorImages(int side) {
        Run run = rangesAlongALine(new Event.Landmark("p", 0, side, OptionalDouble.empty(), false));

        assertNear(run.landmark("p"), new Pose2(2, 4 * side, 0), 1e-3);
    }

    @Test
    void pointsJoinRobotsThatNeverMeet() {
        Pose2 start = new Pose2(9, 7, 2.5);
        Pose2 other = new Pose2(5, -3, 0);
        Run run = new Run()
                .feed(
                        step(0, 1),
                        sighting("r", 1, along(1), "p", POST, true, true),
                        sighting("r", 1, along(1), "q", other, true, true));

        run.feed(step("s", 0, 1), sighting("s", 0, start, "p", POST, true, true));
        assertThat(run.full().untiedRobots()).containsExactly("s");
        run.feed(sighting("s", 1, start.compose(along(1)), "q", other, true, true));

        assertNear(run.pose("s", 0), start, 1e-3);
        assertThat(run.full().untiedRobots()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aSurveyedMarkerMovesAMapThatBeganAtTheOrigin(boolean surveyComesFirst) {
        Event survey = new Event.Landmark("dock", 20, 10, OptionalDouble.of(Math.PI / 2), true);
        List<Event> events = new ArrayList<>(line("r", 0, 3));
        events.add(new Event.OffsetSighting("r", 3, "dock", along(1), NOISE));
        events.add(surveyComesFirst ? 0 : 4, survey);

        Run run = new Run().feed(events);

        assertNear(run.pose(0), new Pose2(20, 6, Math.PI / 2), 1e-6);
        assertThat(run.full().untiedRobots()).isEmpty();
        assertThat(run.feed(survey).duplicates()).isEqualTo(1);
        assertThat(run.feed(new Event.Landmark("dock", 0, 0, OptionalDouble.empty(), true))
                        .refusals())
                .singleElement()
                .matches(refusal -> refusal.reason() == RejectReason.ID_REUSED);
    }

    @Test
    void aPointBecomesAMarkerWhenItsHeadingIsSeen() {
        Run run = new Run().feed(step(0, 1), sighting("r", 0, Pose2.ORIGIN, "p", POST, true, true));

        run.feed(new Event.OffsetSighting("r", 1, "p", new Pose2(1, 4, 3), NOISE));

        assertNear(run.landmark("p"), new Pose2(2, 4, 3), 1e-6);
    }

    @Test
    void aReleasedLandmarkLeavesWhatItToldAndFreesItsName() {
        Run run = new Run(EstimatorOptions.defaults().withHistory(3)).feed(step(0, 1));
        run.feed(
                new Event.OffsetSighting("r", 0, "p", along(3), NOISE),
                new Event.OffsetSighting("r", 1, "p", new Pose2(1.97, 0, 0), NOISE));

        run.feed(new Event.ReleaseLandmark("p")).finish();

        assertThat(run.graph().variables().size()).isLessThanOrEqualTo(3);
        assertThat(run.full().landmarks()).isEmpty();
        assertNear(run.pose(1), new Pose2(1.01, 0, 0), 1e-4);
        assertNear(
                run.feed(Event.OffsetSighting.ofPoint("r", 0, "p", 7, 7, 1)).landmark("p"), new Pose2(7, 7, 0), 1e-6);
    }

    @Test
    void aFalseFirstSightingIsOutvoted() {
        Run run = new Run(EstimatorOptions.defaults().withRobust(true)).feed(line("r", 0, 6));

        run.feed(sighting("r", 0, Pose2.ORIGIN, "p", new Pose2(-9, -9, 0), true, true));
        IntStream.rangeClosed(1, 6).forEach(id -> run.feed(sighting("r", id, along(id), "p", POST, true, true)));

        assertNear(run.finish().landmark("p"), POST, 0.01);
        assertThat(run.discounted()).singleElement().matches(link -> link.from().id() == 0);
    }
}
