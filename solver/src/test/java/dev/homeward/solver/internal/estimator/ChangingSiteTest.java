package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.estimator.Hall.LAP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Finding;
import dev.homeward.solver.Finding.Kind;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.MapDriver;
import dev.homeward.solver.internal.Workspace;
import java.util.List;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each kind of fault is named, is mended only in a robust map, and lasts for as long as its cause. */
class ChangingSiteTest {
    private static final EstimatorOptions ROBUST = EstimatorOptions.defaults().withRobust(true);

    /** What the odometry and the sensors of a faultless run leave. */
    private static final double NEAR_METRES = 0.2;

    private final Hall hall = new Hall(1);

    enum Feed {
        STREAM,
        WHOLE_FILE,
        SHORT_HISTORY,
        NOT_ROBUST;

        Run run(List<Event> events) {
            return switch (this) {
                case STREAM -> new Run(ROBUST).feed(events).finish();
                case WHOLE_FILE ->
                    new Run(MapDriver.forWholeFile("m", ROBUST, new Workspace()).engine()).feedAsOneBatch(events);
                case SHORT_HISTORY ->
                    new Run(ROBUST.withHistory(100)).feed(events).finish();
                case NOT_ROBUST -> new Run().feed(events).finish();
            };
        }
    }

    private Run assertFinds(Feed feed, Kind kind, String... suspects) {
        Run run = feed.run(hall.events);

        assertThat(run.engine.findings())
                .allMatch(finding -> finding.kind() == kind && finding.mended() == (feed != Feed.NOT_ROBUST))
                .map(finding -> finding.landmark().or(finding::robot).orElseThrow())
                .containsExactlyInAnyOrder(suspects);

        if (feed != Feed.NOT_ROBUST) {
            assertThat(run.errorAgainst(hall.scene.truth)).isLessThan(NEAR_METRES);
        }
        return run;
    }

    private void moveATag() {
        hall.drive(2 * LAP);
        hall.move("t2", 1, 0);
        hall.drive(3 * LAP);
    }

    private void surveyTags(double typo) {
        hall.tags.forEach((name, at) ->
                hall.events.add(Event.Survey.ofPoint(name, at.x() + (name.equals("t2") ? typo : 0), at.y(), 0.01)));
    }

    @ParameterizedTest
    @EnumSource
    void aSiteThatStaysAsItIsHasNoFinding(Feed feed) {
        hall.drive(4 * LAP);

        assertThat(feed.run(hall.events).engine.findings()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void aMovedTagIsFoundWithItsTimeAndNewPlace(Feed feed) {
        moveATag();

        Run run = assertFinds(feed, Kind.LANDMARK_MOVED, "t2");

        assertThat(run.slips()).as("not even for a while").isEmpty();
        Finding finding = run.engine.findings().get(0);

        Pose2 place = hall.tags.get("t2");
        assertThat(finding.first().orElseThrow()).isGreaterThan(2 * LAP);
        assertThat(Math.hypot(finding.x().orElseThrow() - place.x(), finding.y().orElseThrow() - place.y()))
                .isLessThan(2 * NEAR_METRES);
    }

    @ParameterizedTest
    @EnumSource
    void tagsOnOneShelfMoveTogether(Feed feed) {
        hall.tags.put("t6", hall.tags.get("t2").compose(new Pose2(1, 0, 0)));
        hall.drive(2 * LAP);
        hall.move("t2", 1, 1);
        hall.move("t6", 1, 1);
        hall.drive(3 * LAP);

        assertFinds(feed, Kind.LANDMARK_MOVED, "t2", "t6");
    }

    @ParameterizedTest
    @EnumSource
    void theSecondOfTwoTagsOfOneNameGetsItsOwn(Feed feed) {
        hall.naming = name -> name.equals("t4") ? "t1" : name;
        hall.drive(4 * LAP);

        Run run = assertFinds(feed, Kind.LANDMARK_TWINS, "t1");

        assertThat(run.landmarks.containsKey("t1~2")).isEqualTo(feed != Feed.NOT_ROBUST);
    }

    @ParameterizedTest
    @EnumSource
    void aSurveyWithATypoIsSetFree(Feed feed) {
        surveyTags(2);
        hall.drive(3 * LAP);

        assertFinds(feed, Kind.SURVEY_WRONG, "t2");
    }

    @ParameterizedTest
    @EnumSource
    void aFrozenReceiverIsNotBlamedOnTheWheels(Feed feed) {
        hall.driveByFixes(LAP, fix -> fix);
        Pose2 frozen = hall.scene.truth.get(LAP);
        hall.driveByFixes(25, fix -> frozen);
        hall.driveByFixes(LAP, fix -> fix);

        assertThat(assertFinds(feed, Kind.FIXES_WRONG, "r").warnings())
                .singleElement()
                .asString()
                .contains("frozen");
    }

    @ParameterizedTest
    @EnumSource
    void aRunOfFixesThatAreOffsetTogetherIsNamedWithItsPoses(Feed feed) {
        hall.driveByFixes(LAP, fix -> fix);
        hall.driveByFixes(20, fix -> new Pose2(fix.x() + 3, fix.y() - 4, 0));
        hall.driveByFixes(LAP, fix -> fix);

        Finding finding =
                assertFinds(feed, Kind.FIXES_WRONG, "r").engine.findings().get(0);

        assertThat(finding.first()).hasValue(LAP + 1);
        assertThat(finding.last()).hasValue(LAP + 20);
    }

    @ParameterizedTest
    @EnumSource
    void aSlipIsNamedByItsStep(Feed feed) {
        hall.drive(3 * LAP);
        hall.spinWheels(LAP + 20, 2);

        assertThat(assertFinds(feed, Kind.SLIP, "r").engine.findings().get(0).first())
                .hasValue(LAP + 20);
    }

    @Test
    void fixesThatShareTheirErrorAreReportedOnlyWhereSigmasArePublished() {
        hall.driveByFixes(4 * LAP, fix -> fix);
        hall.events.replaceAll(event -> event instanceof Event.Prior fix
                ? Event.Prior.ofPosition(
                        "r",
                        fix.id().id(),
                        hall.scene.truth.get((int) fix.id().id()).x()
                                + 3 * Math.sin(fix.id().id() / 20.0),
                        fix.at().y(),
                        3)
                : event);

        assertThat(Feed.NOT_ROBUST.run(hall.events).warnings()).isEmpty();
        assertThat(new Run(ROBUST.withCovariance(true))
                        .feed(hall.events)
                        .finish()
                        .warnings())
                .singleElement()
                .asString()
                .contains("share their error");
    }

    @Test
    void aJumpThatWheelsAndReceiverExplainAlikeIsATieUntilATagSettlesIt() {
        hall.drive(LAP);
        hall.driveByFixes(LAP, fix -> fix);
        hall.spinWheels(LAP + 40, 2);
        Run run = new Run(ROBUST).feed(hall.news()).feed(new Event.Flush());

        assertThat(run.engine.findings())
                .filteredOn(finding -> finding.kind() == Kind.AMBIGUOUS)
                .singleElement()
                .matches(finding -> !finding.mended())
                .extracting(Finding::message)
                .asString()
                .contains("(slip)", "(fixes_wrong)");

        hall.drive(LAP);

        assertThat(run.feed(hall.news()).finish().engine.findings())
                .map(Finding::kind)
                .containsExactly(Kind.SLIP);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void fixesInDegreesOrWithSwappedAxesAreNamedAsSuch(boolean swapped) {
        hall.driveByFixes(
                LAP,
                fix -> swapped
                        ? new Pose2(fix.y(), fix.x(), 0)
                        : new Pose2(8 + fix.x() / 70e3, 52 + fix.y() / 70e3, 0));

        assertThat(Feed.STREAM.run(hall.events).engine.findings())
                .singleElement()
                .matches(finding -> finding.kind() == Kind.UNITS)
                .extracting(Finding::message)
                .asString()
                .contains(swapped ? "mirror image" : "latitudes and longitudes");
    }

    @Test
    void aFirstPoseThatIsHeldAgainstTheFixesSaysWhatToSend() {
        hall.events.add(new Event.Pose("r", 0, new Pose2(0, 0, 1), false));
        hall.driveByFixes(LAP, fix -> fix);

        assertThat(Feed.NOT_ROBUST.run(hall.events).warnings())
                .singleElement()
                .asString()
                .contains("held at pose 0 of 'r'", "'prior'");
    }

    @Test
    void aLoopWhoseClosuresAreAllDiscountedIsReported() {
        hall.tags.clear();
        hall.drive(LAP);
        hall.events.add(new Event.Closure("r", 0, LAP, new Pose2(25, 25, 2), Scene.NOISE));

        assertThat(Feed.STREAM.run(hall.events).engine.findings())
                .map(Finding::kind)
                .contains(Kind.LOOP_IGNORED);
    }

    @Test
    void aFindingOutlastsItsEvidence() {
        hall.drive(2 * LAP);
        hall.events.add(new Event.Closure("r", 2 * LAP - 5, 2 * LAP, new Pose2(-9, 9, 1), Scene.NOISE));
        hall.drive(5 * LAP);

        assertFinds(Feed.SHORT_HISTORY, Kind.LINKS_WRONG, "r");
    }

    @Test
    void aRestartAfterEveryBatchChangesNoFindingAndNoBit() {
        moveATag();
        hall.spinWheels(4 * LAP, 2);
        Run steady = new Run(ROBUST.withHistory(100));
        Run restarted = new Run(ROBUST.withHistory(100));

        for (Event event : hall.events) {
            steady.feed(event);
            restarted.feed(event).restart();
        }

        assertThat(restarted.engine.findings())
                .isEqualTo(steady.engine.findings())
                .map(Finding::kind)
                .containsExactlyInAnyOrder(Kind.LANDMARK_MOVED, Kind.SLIP);
        assertThat(restarted.engine.snapshot()).isEqualTo(steady.engine.snapshot());
    }

    @Test
    void aMoveBecomesTwinsOnceTheFirstPlaceIsSeenAgain() {
        hall.naming = name -> name.equals("t4") ? "t1" : name;
        hall.drive(LAP + 3);
        Run run = new Run(ROBUST).feed(hall.news()).feed(new Event.Flush());
        assertThat(run.engine.findings()).map(Finding::kind).containsExactly(Kind.LANDMARK_MOVED);

        hall.drive(2 * LAP);

        assertThat(run.feed(hall.news()).engine.findings()).map(Finding::kind).containsExactly(Kind.LANDMARK_TWINS);
        Run.assertNear(run.landmark("t1"), hall.tags.get("t1"), 2 * NEAR_METRES);
    }

    @ParameterizedTest
    @EnumSource(names = {"STREAM", "SHORT_HISTORY", "NOT_ROBUST"})
    void aNewSurveyEndsTheFinding(Feed feed) {
        surveyTags(2);
        hall.drive(3 * LAP);
        Run run = feed.run(hall.news());
        Pose2 at = hall.tags.get("t2");
        hall.events.add(new Event.Survey("t2", at.x(), at.y(), OptionalDouble.empty(), Scene.NOISE, 1));
        hall.drive(LAP);

        assertThat(run.feed(hall.news()).finish().engine.findings()).isEmpty();
        Run.assertNear(run.landmark("t2"), at, 0.05);
    }

    @Test
    void releasingAMovedTagEndsTheFinding() {
        moveATag();
        Run run = Feed.STREAM.run(hall.news()).feed(new Event.ReleaseLandmark("t2"));
        hall.drive(LAP);

        assertThat(run.feed(hall.news()).finish().engine.findings()).isEmpty();
        assertThat(run.errorAgainst(hall.scene.truth)).isLessThan(NEAR_METRES);
    }

    @Test
    void withoutRobustAFindingLeavesTheLeastSquaresEstimate() {
        moveATag();

        Run run = Feed.NOT_ROBUST.run(hall.events);

        assertThat(run.discounted()).isEmpty();
        assertThat(run.landmarks.keySet()).isEqualTo(hall.tags.keySet());
        assertThat(run.landmark("t2").x())
                .isStrictlyBetween(
                        hall.tags.get("t2").x() - 0.9, hall.tags.get("t2").x() - 0.1);
    }
}
