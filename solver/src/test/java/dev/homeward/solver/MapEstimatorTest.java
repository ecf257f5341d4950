package dev.homeward.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The public API, as a program that embeds the estimator sees it. */
class MapEstimatorTest {
    private static final Covariance NOISE = Covariance.ofSigmas(0.01, 0.01, 0.03);

    private final List<Rejection> rejections = new ArrayList<>();
    private final MapEstimator map = new MapEstimator("kitchen", EstimatorOptions.defaults(), rejections::add);

    @Test
    void homingCorrectsOdometry() {
        map.accept(new Event.Odometry("r1", 0, 1, new Pose2(1, 0, 1.5), NOISE));
        map.accept(new Event.Odometry("r1", 1, 2, new Pose2(1, 0, 0), NOISE));
        map.accept(new Event.Homing("r1", 2, 0, new Reading(2.356, 0.01), new Reading(-1.571, 0.01)));

        Update update = map.solve();

        assertThat(update.status()).isEqualTo(Update.Status.CONVERGED);
        assertThat(update.events()).isEqualTo(3);
        assertThat(update.poses()).isEqualTo(map.poses());
        assertThat(update.poses().get(2).x()).isCloseTo(1, within(0.03)); // Odometry alone says 1.07.
        assertThat(update.poses().get(2).theta()).isCloseTo(Math.PI / 2, within(0.01));
    }

    @Test
    void aBatchTellsHowManyEventsWaitForTheirPosesButNotForALandmarksPlace() {
        map.accept(new Event.Odometry("r1", 0, 1, new Pose2(1, 0, 0), NOISE));
        map.accept(new Event.Sighting("r1", 1, "mast", new Reading(0.5, 0.01), null));
        map.accept(new Event.Closure("r1", 0, 2, new Pose2(2, 0, 0), NOISE));
        map.accept(new Event.Keep(new PoseId("r1", 2)));
        assertThat(map.solveBatch().waiting()).isEqualTo(2);

        map.accept(new Event.Odometry("r1", 1, 2, new Pose2(1, 0, 0), NOISE));
        assertThat(map.solveBatch().waiting()).isZero();
    }

    @Test
    void aFinalPoseHasAFrameThatFollowsTheMap() {
        var brief = new MapEstimator(
                "hall", EstimatorOptions.defaults().withWindow(5).withHistory(10), rejections::add);
        for (int id = 0; id < 30; id++) {
            brief.accept(new Event.Odometry("r1", id, id + 1, new Pose2(1, 0, 0), NOISE));
        }

        BatchResult result = brief.solveBatch();

        assertThat(result.update().poses()).hasSize(31);
        assertThat(result.retired()).isNotEmpty().allMatch(pose -> result.frameOf(pose) == 0);
        assertThat(result.frames()).isEmpty();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> result.frameOf(new PoseId("r1", 30)))
                .withMessageContaining("pose 30 of 'r1' is not final");

        brief.accept(new Event.Prior("r1", 30, new Pose2(100, 230, Math.PI / 2), NOISE));
        brief.accept(new Event.Flush());

        Pose2 first = brief.solveBatch().frames().get(0).compose(Pose2.ORIGIN);
        assertThat(new double[] {first.x(), first.y(), first.theta()})
                .containsExactly(new double[] {100, 200, Math.PI / 2}, within(1e-3));
    }

    @Test
    void afterTheEndTheIdsAreFreeAgain() {
        Event waits = new Event.Homing("r1", 5, 0, new Reading(0, 0.1), null);
        map.accept(new Event.Odometry("r1", 0, 1, new Pose2(1, 0, 0), NOISE));
        map.accept(waits);
        map.accept(new Event.End());
        assertThatIllegalStateException().isThrownBy(() -> map.accept(waits));
        assertThat(map.solve().poses()).hasSize(2);

        map.accept(new Event.Odometry("r1", 0, 1, new Pose2(2, 0, 0), NOISE));
        Update update = map.solve();

        assertThat(update.seq()).isEqualTo(1);
        assertThat(update.poses().get(1).x()).isEqualTo(2);
        assertThat(rejections).extracting(Rejection::event).containsExactly(waits);
    }

    @Test
    void anImpossibleValueIsRefusedByName() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Covariance.ofSigmas(0.1, 0, 0.1))
                .withMessageContaining("'sigma'");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new Covariance(1, 2, 0, 1, 0, 1))
                .withMessageContaining("'cov'");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new Event.Odometry("r", 1, 1, Pose2.ORIGIN, NOISE))
                .withMessageContaining("'from'");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new Event.Pose("r", 1, new Pose2(0, Double.NaN, 0), true))
                .withMessageContaining("'y'");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> EstimatorOptions.defaults().withWindow(0))
                .withMessageContaining("window");
    }
}
