package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.estimator.Run.assertNear;
import static dev.homeward.solver.internal.estimator.Scene.AHEAD;
import static dev.homeward.solver.internal.estimator.Scene.NOISE;
import static dev.homeward.solver.internal.estimator.Scene.bearing;
import static dev.homeward.solver.internal.estimator.Scene.closure;
import static dev.homeward.solver.internal.estimator.Scene.line;
import static dev.homeward.solver.internal.estimator.Scene.sighting;
import static dev.homeward.solver.internal.estimator.Scene.step;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Marginal;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.Reading;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Final poses follow their part of the map when that finds its place, and retiring ties nothing that the links did not. */
class FrameTest {
    private static final EstimatorOptions SHORT =
            EstimatorOptions.defaults().withHistory(20).withCovariance(true);
    private static final Pose2 WORLD = new Pose2(456_012.3, 5_430_007.9, 2);

    private static Pose2 along(Pose2 start, int id) {
        return start.compose(new Pose2(id, 0, 0));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void posesThatRetiredBeforeTheFirstFixFollowTheMap(boolean robust) {
        Run run = new Run(SHORT.withRobust(robust)).feed(line("r", 0, 100)).restart();
        assertThat(run.frames).isEmpty();

        for (int id = 101; id <= 200; id++) {
            Pose2 fix = along(WORLD, id);
            run.feed(step(id - 1, id), Event.Prior.ofPosition("r", id, fix.x(), fix.y(), 0.1));
        }

        assertThat(run.frames).containsKey(0);
        IntStream.rangeClosed(0, 200).forEach(id -> assertNear(run.pose(id), along(WORLD, id), 1e-3));
    }

    @Test
    void aFlushRepeatsTheFramesAndOtherBatchesDoNot() {
        Run run = new Run(SHORT).feed(line("r", 0, 100)).feed(new Event.Prior("r", 100, along(WORLD, 100), NOISE));

        run.feed(step(100, 101));
        assertThat(run.reports.get(run.reports.size() - 1).frames().moved()).isEmpty();

        run.restart().feed(new Event.Flush());
        assertNear(run.reports.get(run.reports.size() - 1).frames().moved().get(0), WORLD, 1e-4);
    }

    @Test
    void onlyTheRobotThatJoinsLateMoves() {
        Pose2 other = new Pose2(100, 105, -Math.PI / 2);
        Run run = new Run(SHORT);
        IntStream.range(0, 100).forEach(id -> run.feed(step(id, id + 1), step("s", id, id + 1)));
        assertThat(run.full().untiedRobots()).containsExactly("s");

        run.feed(closure("r", 100, "s", 100, along(Pose2.ORIGIN, 100).between(along(other, 100))));

        assertThat(run.full().untiedRobots()).isEmpty();
        for (int id = 0; id <= 100; id++) {
            assertNear(run.pose(id), along(Pose2.ORIGIN, id), 1e-3);
            assertNear(run.pose("s", id), along(other, id), 1e-3);
        }
    }

    @Test
    void rangesToTwoAnchorsLeaveAMirrorImageHoweverManyRetire() {
        Map<String, Pose2> anchors = new TreeMap<>(Map.of("a", new Pose2(0, 0, 0), "b", new Pose2(30, 0, 0)));
        Pose2 start = new Pose2(-20, 3, 0);
        Run run = new Run(SHORT);
        anchors.forEach((name, at) -> run.feed(new Event.Landmark(name, at.x(), at.y(), OptionalDouble.empty(), true)));

        for (int step = 1; step <= 100; step++) {
            int id = step;
            run.feed(step(id - 1, id));
            anchors.forEach((name, at) -> run.feed(sighting("r", id, along(start, id), name, at, false, true)));
        }

        assertThat(run.finish().reports.subList(2, run.reports.size()))
                .allMatch(report -> report.full().untiedRobots().equals(List.of("r")));
        assertThat(run.full().covariances().get(new PoseId("r", 100)).yy()).isEqualTo(Marginal.UNKNOWN);
    }

    @Test
    void anEarlierStretchThatStaysUntiedIsReported() {
        Run run = new Run()
                .feed(step(0, 1))
                .feed(line("s", 0, 3))
                .feed(new Event.Pose("s", 10, new Pose2(7, 7, 0), false), closure("r", 1, "s", 10, AHEAD))
                .finish();

        assertThat(run.full().untiedRobots()).containsExactly("s");
        assertThat(run.warnings()).singleElement().asString().contains("untied", "pose 0 of 's'");
    }

    @Test
    void covariancesTurnWithALatePose() {
        Event turned = new Event.Pose("r", 0, new Pose2(0, 0, Math.PI / 2), false);
        EstimatorOptions options = EstimatorOptions.defaults().withCovariance(true);
        PoseId newest = new PoseId("r", 11);
        Marginal expected = new Run(options)
                .feed(turned)
                .feed(line("r", 0, 11))
                .full()
                .covariances()
                .get(newest);

        Marginal actual = new Run(options)
                .feed(line("r", 0, 10))
                .feed(turned)
                .feed(step(10, 11))
                .full()
                .covariances()
                .get(newest);

        assertThat(expected.xx()).isGreaterThan(10 * expected.yy());
        assertThat(actual.xx()).isCloseTo(expected.xx(), within(1e-9));
        assertThat(actual.yy()).isCloseTo(expected.yy(), within(1e-9));
    }

    @ParameterizedTest
    @EnumSource(EstimatorOptions.Method.class)
    void aGuessHoldsUntilLinksTieThePartAndThenCountsForNothing(EstimatorOptions.Method method) {
        Run run = new Run(EstimatorOptions.defaults().withMethod(method))
                .feed(line("r", 0, 2))
                .feed(new Event.Pose("s", 0, new Pose2(1, 6, 0.5), false));

        run.feed(bearing("r", 0, "s", 0, Math.PI / 2), bearing("r", 1, "s", 0, Math.PI / 2 - 0.001))
                .finish();
        assertThat(run.pose("s", 0).y()).isBetween(6.0, 30.0);

        run = new Run(EstimatorOptions.defaults().withMethod(method))
                .feed(line("r", 0, 2))
                .feed(new Event.Pose("s", 0, new Pose2(1, 6, 0.5), false))
                .feed(new Event.Closure(
                        new PoseId("r", 0),
                        new PoseId("s", 0),
                        new Pose2(0, 2, 0),
                        Covariance.ofSigmas(1, 1, 0.1),
                        0,
                        OptionalDouble.empty()));
        assertNear(run.finish().pose("s", 0), new Pose2(0, 2, 0), 1e-6);
    }

    @Test
    void aRangeBringsAPartFromAGuessInAnotherFrame() {
        Run run = new Run(EstimatorOptions.defaults().withRobust(true))
                .feed(line("r", 0, 2))
                .feed(Event.OffsetSighting.ofPoint("r", 0, "p", 2, 4, 0.1))
                .feed(new Event.Pose("s", 0, WORLD, false), new Event.Pose("t", 0, along(WORLD, 1), false))
                .feed(bearing("s", 0, "t", 0, 0));

        run.feed(new Event.Sighting("s", 0, "p", null, new Reading(3, 0.1)));

        assertThat(Math.hypot(run.pose("s", 0).x() - 2, run.pose("s", 0).y() - 4))
                .isCloseTo(3, within(0.01));
        assertThat(run.pose("s", 0).between(run.pose("t", 0)).x()).isCloseTo(1, within(0.1));
    }
}
