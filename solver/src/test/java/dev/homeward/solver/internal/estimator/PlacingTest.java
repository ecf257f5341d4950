package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.estimator.Run.assertNear;
import static dev.homeward.solver.internal.estimator.Scene.NOISE;
import static dev.homeward.solver.internal.estimator.Scene.closure;
import static dev.homeward.solver.internal.estimator.Scene.line;
import static dev.homeward.solver.internal.estimator.Scene.step;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Finding;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.Reading;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.MapDriver;
import dev.homeward.solver.internal.Workspace;
import dev.homeward.solver.internal.graph.MeasurementTable;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A part of a map finds its place from all its links, whatever their kind and whatever its guess. */
class PlacingTest {
    private static final EstimatorOptions ROBUST = EstimatorOptions.defaults().withRobust(true);
    private static final Pose2 UTM = new Pose2(456_012.3, 5_430_007.9, 0);

    @ParameterizedTest
    @ValueSource(doubles = {0, 1, Math.PI, -2})
    void positionsMoveAndTurnAMapThatBeganAtTheOrigin(double heading) {
        Pose2 start = UTM.compose(new Pose2(0, 0, heading));
        Run run = new Run(EstimatorOptions.defaults().withWindow(5));

        for (int id = 20; id <= 60; id += 20) {
            Pose2 fix = start.compose(new Pose2(id, 0, 0));
            run.feed(line("r", id - 20, id)).feed(Event.Prior.ofPosition("r", id, fix.x(), fix.y(), 1));
            assertThat(run.full().untiedRobots()).hasSize(id == 20 ? 1 : 0);
        }

        assertNear(run.pose(0), start, 0.25);
        assertNear(run.finish().pose(0), start, 1e-4);
        assertThat(run.warnings()).isEmpty();
    }

    @Test
    void aHeadingAloneTurnsTheMapAndAFirstPoseEventStaysFixed() {
        Event heading = Event.Prior.ofHeading("r", 3, 2, 0.01);

        assertThat(new Run()
                        .feed(line("r", 0, 3))
                        .feed(heading)
                        .finish()
                        .pose(0)
                        .theta())
                .isCloseTo(2, within(1e-6));
        assertNear(
                new Run()
                        .feed(new Event.Pose("r", 0, Pose2.ORIGIN, false))
                        .feed(line("r", 0, 3))
                        .feed(heading)
                        .finish()
                        .pose(0),
                Pose2.ORIGIN,
                0);
    }

    @Test
    void aSurveyedDockMovesAnAssumedOrigin() {
        Run run = new Run()
                .feed(line("r", 0, 3))
                .feed(new Event.Pose("dock", 0, new Pose2(20, 10, 0), true), closure("r", 3, "dock", 0, Scene.AHEAD));

        assertNear(run.pose(0), new Pose2(16, 10, 0), 1e-9);
        assertThat(run.last().cost()).isCloseTo(0, within(1e-9));
    }

    @Test
    void aSecondRobotsFirstOdometryIsPublishedAtOnceAsUntied() {
        Run run = new Run().feed(step(0, 1)).feed(step("s", 0, 1));

        assertThat(run.last().poses()).extracting(PoseEstimate::robot).containsExactly("s", "s");
        assertThat(run.full().untiedRobots()).containsExactly("s");
        assertThat(run.feed(closure("r", 0, "s", 1, Scene.AHEAD)).full().untiedRobots())
                .isEmpty();
    }

    @Test
    void aDistanceCountsEvenIfBothGuessesCoincide() {
        Run run = new Run()
                .feed(new Event.Pose("a", 0, Pose2.ORIGIN, false), new Event.Pose("b", 0, Pose2.ORIGIN, false));

        run.feed(new Event.Homing(
                new PoseId("a", 0),
                new PoseId("b", 0),
                new Reading(1, 0.05),
                null,
                new Reading(5, 0.1),
                OptionalDouble.empty()));

        assertNear(run.pose("b", 0), new Pose2(5 * Math.cos(1), 5 * Math.sin(1), 0), 1e-6);
    }

    @Test
    void aFalseFirstLinkIsOutvotedBeforeAnyFlush() {
        Run run = new Run(ROBUST)
                .feed(line("a", 0, 5))
                .feed(line("b", 0, 5))
                .feed(closure("a", 5, "b", 0, new Pose2(3, -4, 1.5)));
        assertThat(run.full().untiedRobots()).containsExactly("b");

        IntStream.range(0, 5).forEach(id -> run.feed(closure("a", id, "b", id, new Pose2(0, 2, 0))));

        assertNear(run.pose("b", 0), new Pose2(0, 2, 0), 1e-3);
        assertThat(run.discounted()).singleElement().matches(link -> link.from().id() == 5);
        assertThat(run.full().untiedRobots()).isEmpty();
    }

    /** Its cost of about 100 lies between what a rough start may have, and the product of two gates. */
    @Test
    void aFreshStartShelvesAClosureThatIsFarOff() {
        Run run = new Run(ROBUST).feed(line("a", 0, 9)).feed(line("b", 0, 9));
        IntStream.range(0, 10).forEach(id -> run.feed(closure("a", id, "b", id, new Pose2(0, 2, 0))));

        run.feed(closure("a", 4, "b", 5, new Pose2(1.14, 2, 0))).finish();

        MeasurementTable measurements = run.graph().measurements();
        assertThat(IntStream.range(0, measurements.size()).filter(measurements::isShelved))
                .containsExactly(measurements.size() - 1);
        assertNear(run.pose("b", 5), new Pose2(5, 2, 0), 1e-6);
    }

    @Test
    void falseOdometryBetweenTwoRangesOfIdsIsOutvoted() {
        List<Event> events = new ArrayList<>(line("r", 0, 5));
        events.add(new Event.Odometry("r", 5, 1000, new Pose2(3, -4, 1.5), NOISE));
        events.addAll(line("r", 1000, 1005));
        IntStream.rangeClosed(0, 5).forEach(id -> events.add(closure("r", id, "r", 1000 + id, new Pose2(0, 2, 0))));

        Run run = new Run(MapDriver.forWholeFile("m", ROBUST, new Workspace()).engine()).feedAsOneBatch(events);

        assertNear(run.pose(1000), new Pose2(0, 2, 0), 1e-6);
        assertThat(run.slips()).singleElement().matches(slip -> slip.to() == 1000);
    }

    /** Adds an error to the step into one pose. */
    static List<Event> slipped(Scene scene, long into, Pose2 error) {
        return scene.events.stream()
                .map(event -> event instanceof Event.Odometry step && step.to() == into
                        ? new Event.Odometry(
                                "r", step.from(), into, step.motion().compose(error), NOISE)
                        : event)
                .toList();
    }

    @ParameterizedTest
    @CsvSource({"2, 0, 0", "0, 0, 1", "-5, 3, 2"})
    void aSlipIsFoundLiveAndIsAllThatIsDiscounted(double x, double y, double theta) {
        for (Scene scene : List.of(Scene.lanes(5, 120), Scene.laps(5, 40, 120, 1))) {
            Run run = new Run(ROBUST).feed(slipped(scene, 63, new Pose2(x, y, theta)));

            assertThat(run.slips()).hasSize(1);
            assertThat(run.finish().discounted())
                    .singleElement()
                    .matches(link ->
                            link.kind() == Link.Kind.ODOMETRY && link.from().id() == 62);
            run.assertSamePosesAs(new Run(ROBUST).feed(scene.events).finish(), 0.1);
        }
    }

    @Test
    void twoClosuresThatAgreeDoNotOutvoteTheOdometry() {
        Run run = new Run(ROBUST).feed(line("r", 0, 20));

        run.feed(closure("r", 3, "r", 19, Pose2.ORIGIN), closure("r", 4, "r", 20, Pose2.ORIGIN))
                .finish();

        assertThat(run.slips()).isEmpty();
        assertNear(run.pose(20), new Pose2(20, 0, 0), 1e-6);
    }

    @Test
    void aFlushUnwindsALoopThatTheStreamClosedTheWrongWayRound() {
        Covariance loose = Covariance.ofSigmas(0.3, 0.3, 0.2);
        List<Event> events = new ArrayList<>();
        IntStream.range(0, 80)
                .forEach(id ->
                        events.add(new Event.Odometry("r", id, id + 1, new Pose2(1, 0, id < 40 ? 0.06 : 0.1), loose)));
        events.add(40, new Event.Closure("r", 0, 40, Pose2.ORIGIN, loose));
        events.add(new Event.Closure("r", 0, 80, Pose2.ORIGIN, loose));
        events.add(new Event.Closure("r", 20, 60, Pose2.ORIGIN, loose));

        Run solved = new Run(MapDriver.forWholeFile("m", EstimatorOptions.defaults(), new Workspace())
                        .engine())
                .feedAsOneBatch(events);

        assertThat(new Run().feed(events).finish().last().cost())
                .isLessThanOrEqualTo(solved.last().cost() + 1e-6);
    }

    @Test
    void aLoneFalseClosureDoesNotFoldARingThatOthersClose() {
        Covariance loose = Covariance.ofSigmas(0.1, 0.1, 0.087);
        Pose2 arc = new Pose2(1, 0, 2 * Math.PI / 400);
        List<Event> events = new ArrayList<>();
        for (int id = 1; id <= 420; id++) {
            events.add(new Event.Odometry("r", id - 1, id, arc, loose));
            if (id == 330 || id >= 400) {
                events.add(new Event.Closure("r", id == 330 ? 8 : id - 400, id, Pose2.ORIGIN, loose));
            }
        }

        Run run = new Run(ROBUST).feed(events).finish();

        assertThat(run.discounted())
                .singleElement()
                .matches(link -> link.from().id() == 8 && link.to().equals(new Link.ToPose(new PoseId("r", 330))));
        assertThat(run.engine.findings())
                .singleElement()
                .matches(finding -> finding.kind() == Finding.Kind.LINKS_WRONG && finding.mended());
    }
}
