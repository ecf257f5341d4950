package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.estimator.Scene.line;
import static dev.homeward.solver.internal.estimator.Scene.step;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Marginal;
import dev.homeward.solver.PoseId;
import java.util.List;
import org.junit.jupiter.api.Test;

class CovarianceTest {
    private static final EstimatorOptions ON = EstimatorOptions.defaults().withCovariance(true);

    private static Marginal of(Run run, String robot, long id) {
        return run.full().covariances().get(new PoseId(robot, id));
    }

    private static double[] numbers(Marginal c) {
        return new double[] {c.xx(), c.xy(), c.xt(), c.yy(), c.yt(), c.tt()};
    }

    @Test
    void alongALineTheyGrowAsTheClosedFormSays() {
        Run run = new Run(ON).feed(line("r", 0, 10));
        // Each step's turn swings the 0 to 9 metres after it: Σk = 45, and Σk² = 285.
        double[] expected = {10e-4, 0, 0, (10 + 285) * 1e-4, 45e-4, 10e-4};

        assertThat(run.full().covariances()).hasSize(1);
        assertThat(numbers(of(run, "r", 10))).containsExactly(expected, within(1e-12));
        assertThat(numbers(of(run.finish(), "r", 10))).containsExactly(expected, within(1e-12));
        assertThat(run.full().covariances()).hasSize(11);
        assertThat(numbers(of(run, "r", 0))).containsOnly(0);
    }

    @Test
    void aPointHasItsObserversUncertaintyAndItsOwn() {
        Run run = new Run(ON).feed(step(0, 1), Event.OffsetSighting.ofPoint("r", 1, "p", 3, 0, 0.1));

        assertThat(numbers(run.landmarks.get("p").covariance().orElseThrow()))
                .containsExactly(new double[] {0.0101, 0, 0, 0.0101 + 9e-4, 0, Marginal.UNKNOWN}, within(1e-9));
    }

    @Test
    void whatNothingDeterminesIsUnknown() {
        Run run = new Run(ON)
                .feed(line("r", 0, 5))
                .feed(step("s", 0, 1))
                .feed(Event.Prior.ofPosition("r", 5, 100, 100, 2))
                .finish();

        assertThat(of(run, "r", 5).xx()).isCloseTo(4, within(0.01));
        assertThat(of(run, "r", 5).tt()).isEqualTo(Marginal.UNKNOWN);
        assertThat(of(run, "r", 0).yy()).isEqualTo(Marginal.UNKNOWN);
        assertThat(of(run, "s", 1)).isEqualTo(new Marginal(1e30, 0, 0, 1e30, 0, 1e30));
    }

    @Test
    void theyStayHonestLiveAndAfterPosesHaveRetired() {
        for (Scene scene : List.of(Scene.lanes(1, 400), Scene.laps(1, 40, 400, 5))) {
            Marginal exact = of(new Run(ON).feed(scene.events).finish(), "r", 399);
            for (int history : new int[] {60, 1000}) {
                Marginal live = of(new Run(ON.withHistory(history).withWindow(15)).feed(scene.events), "r", 399);

                assertThat(Math.sqrt((live.xx() + live.yy()) / (exact.xx() + exact.yy())))
                        .isBetween(0.9, 1.3);
                assertThat(Math.sqrt(live.tt() / exact.tt())).isBetween(0.9, 1.3);
            }
        }
    }

    @Test
    void theyChangeNoEstimateAndCanBeTurnedOnLater() {
        Scene scene = Scene.lanes(2, 100);
        Run off = new Run().feed(scene.events);
        Run on = new Run(ON).feed(scene.events);
        assertThat(on.updates()).isEqualTo(off.updates());
        assertThat(off.full().covariances()).isEmpty();

        off.engine.reconfigure(ON);

        assertThat(numbers(of(off.feed(step(99, 100)), "r", 100)))
                .containsExactly(numbers(of(on.feed(step(99, 100)).finish(), "r", 100)), within(1e-3));
    }
}
