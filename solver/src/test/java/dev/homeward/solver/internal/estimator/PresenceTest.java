package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.estimator.Run.assertNear;
import static dev.homeward.solver.internal.estimator.Scene.AHEAD;
import static dev.homeward.solver.internal.estimator.Scene.NOISE;
import static dev.homeward.solver.internal.estimator.Scene.closure;
import static dev.homeward.solver.internal.estimator.Scene.line;
import static dev.homeward.solver.internal.estimator.Scene.step;
import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.Envelope;
import dev.homeward.solver.internal.Limits;
import dev.homeward.solver.internal.MapDriver;
import dev.homeward.solver.internal.MapEngine;
import dev.homeward.solver.internal.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Robots that are gone use up neither the history nor the limit on robots. */
class PresenceTest {
    private static final EstimatorOptions SHORT = EstimatorOptions.defaults().withHistory(20);

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void restartsUnderNewNamesLeaveRoomForClosures(boolean leaves) {
        Run run = new Run(SHORT);
        for (int start = 0; start < 100; start++) {
            String name = "r" + start;
            run.feed(line(name, 0, 6)).feed(closure(name, 2, name, 6, new Pose2(4, 0, 0)));
            if (leaves) {
                run.feed(new Event.Leave(name));
            }
        }

        assertThat(run.refusals()).isEmpty();
        assertThat(run.engine.stats().robots()).isLessThanOrEqualTo(leaves ? 0 : 20);
    }

    @Test
    void aRobotThatLeavesIsNoLongerUntiedAndItsLastPoseRetires() {
        Run run = new Run(SHORT).feed(step(0, 1), step("s", 0, 1));

        run.feed(new Event.Leave("s"), new Event.Leave("s")).restart().feed(line("r", 1, 40));

        assertThat(run.full().untiedRobots()).isEmpty();
        assertThat(run.frameOfFinal).containsKey(new PoseId("s", 1));
        assertThat(run.duplicates()).isOne();
    }

    @Test
    void aRobotThatComesBackAfterItsPosesHaveRetiredGoesOnFromWhereItWas() {
        Run run = new Run(SHORT)
                .feed(
                        new Event.Pose("r", 0, Pose2.ORIGIN, true),
                        step(0, 1),
                        new Event.Pose("s", 0, new Pose2(0, 5, 0), true),
                        step("s", 0, 1),
                        new Event.Leave("s"))
                .feed(line("r", 1, 60));

        run.feed(step("s", 1, 2));

        assertThat(run.refusals()).isEmpty();
        assertNear(run.pose("s", 2), new Pose2(2, 5, 0), 1e-9);
        assertThat(run.full().untiedRobots()).containsExactly("s");
    }

    @Test
    void aSilentRobotKeepsItsPlaceWhileThereIsRoom() {
        Run run = new Run(SHORT)
                .feed(step(0, 1), step("s", 0, 1), closure("r", 0, "s", 0, AHEAD))
                .feed(line("r", 1, 300));

        assertThat(run.feed(step("s", 1, 2)).full().untiedRobots()).isEmpty();
        assertThat(run.reports).allMatch(report -> report.gaps().isEmpty());
    }

    @Test
    void moreNamesThanTheLimitComeAndGo() {
        MapEngine engine = MapDriver.create("m", SHORT, new Workspace()).engine();
        int refused = 0;
        for (int start = 0; start < Limits.ROBOTS_IN_MAP + 1000; start++) {
            engine.accept(new Event.Pose("r" + start, 0, Pose2.ORIGIN, true), Envelope.NONE);
            line("r" + start, 0, 5).forEach(step -> engine.accept(step, Envelope.NONE));
            refused += engine.closeBatch().refusals().size();
        }

        assertThat(refused).isZero();
        assertThat(engine.stats().robots()).isLessThan(100);
    }

    @Test
    void aSecondRunIsRejectedThoughItBeginsAsTheFirstDid() {
        Event standing = new Event.Odometry("r", 0, 1, Pose2.ORIGIN, NOISE);
        Run run = new Run().feed(standing).feed(line("r", 1, 5)).feed(standing);

        for (int id = 1; id < 10; id++) {
            run.feed(
                    new Event.Odometry("r", id, id + 1, new Pose2(0.5, 0, 0.3), NOISE),
                    Event.Prior.ofPosition("r", id + 1, 0, id, 0.1));
        }

        assertThat(run.refusals()).hasSize(18);
        assertNear(run.finish().pose(5), new Pose2(4, 0, 0), 1e-9);
    }
}
