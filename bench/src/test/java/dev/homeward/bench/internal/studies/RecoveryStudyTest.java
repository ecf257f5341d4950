package dev.homeward.bench.internal.studies;

import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.bench.internal.data.Dataset;
import dev.homeward.bench.internal.data.Replayed;
import dev.homeward.replay.internal.run.Replay;
import dev.homeward.simulator.internal.Scenarios;
import dev.homeward.solver.EstimatorOptions;
import java.io.IOException;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Short versions of the studies that the docs report. */
class RecoveryStudyTest {
    @ParameterizedTest
    @CsvSource({"JOINING, 39", "SLIPPING, 36", "DRIFTING, 35"})
    void nearlyAllScenesEndAtTheOptimum(Trouble trouble, int leastOf40) {
        assertThat(LongStream.rangeClosed(1, 40)
                        .mapToObj(seed -> RecoveryStudy.run(trouble.scene(seed), seed % 2 == 0))
                        .filter(RecoveryStudy.Result::isNear)
                        .count())
                .isGreaterThanOrEqualTo(leastOf40);
    }

    @ParameterizedTest
    @ValueSource(ints = {200, 20_000})
    void errorsAreAsLargeAsTheCovariancesSay(int history) {
        assertThat(CovarianceStudy.meanNees(
                        EstimatorOptions.defaults().withCovariance(true).withHistory(history), 8))
                .isBetween(2.0, 3.5);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 300})
    void aRobustSiteWithAShortHistoryStaysNearTheTruth(int batch) throws IOException {
        Replayed run = Replayed.once(
                Dataset.of(Scenarios.site(3, 400, 0, 1)),
                new Replay.Batching.EveryPoses(batch),
                EstimatorOptions.defaults().withRobust(true).withHistory(100));

        assertThat(run.finalError()).isLessThan(0.15);
    }
}
