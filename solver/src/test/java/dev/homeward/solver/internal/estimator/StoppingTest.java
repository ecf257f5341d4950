package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.estimator.Scene.NOISE;
import static dev.homeward.solver.internal.estimator.Scene.line;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.Reading;
import dev.homeward.solver.Update;
import dev.homeward.solver.internal.Stop;
import org.junit.jupiter.api.Test;

class StoppingTest {
    @Test
    void aBearingThatComesBackGetsItsIterations() {
        // The two poses start in one place, so the bearing is left out until the closure has drawn them apart.
        Run run = new Run().feed(new Event.Odometry("r", 0, 1, Pose2.ORIGIN, Covariance.ofSigmas(1, 1, 1)));

        run.feed(
                new Event.Closure("r", 0, 1, new Pose2(2, 0, 0), Covariance.ofSigmas(1, 1, 1)),
                new Event.Homing("r", 0, 1, new Reading(0.5, 0.001), null));

        assertThat(run.reports.get(1).solves().get(0).stop()).isEqualTo(Stop.SMALL_STEP);
        assertThat(run.reports.get(1).solves().get(0).iterations()).isGreaterThan(1);
        assertThat(Math.atan2(run.pose(1).y(), run.pose(1).x())).isCloseTo(0.5, within(1e-3));
    }

    @Test
    void aWholeMapSolveThatKeepsFailingBacksOffAndSaysSo() {
        Run run = new Run(EstimatorOptions.defaults().withGamma(1e308)).feed(line("r", 0, 3));
        run.feed(new Event.Closure("r", 0, 3, new Pose2(3.4, 0, 0), NOISE), new Event.Flush());

        run.feed(line("r", 3, 203));

        assertThat(run.reports.stream()
                        .flatMap(report -> report.solves().stream())
                        .filter(solve -> solve.scope() == Update.Scope.MAP)
                        .count())
                .isBetween(5L, 12L);
        assertThat(run.updates().subList(3, 204)).noneMatch(update -> update.status() == Update.Status.CONVERGED);
    }
}
