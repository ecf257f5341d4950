package dev.homeward.bench.internal.studies;

import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.EstimatorOptions.RotationCost;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SolverStudyTest {
    @ParameterizedTest
    @EnumSource(RotationCost.class)
    void theReducedSolverFindsTheOptimumFromDeadReckoning(RotationCost variant) {
        EstimatorOptions options = EstimatorOptions.defaults().withRotationCost(variant);

        assertThat(LongStream.rangeClosed(1, 30).mapToObj(seed -> SolverStudy.trial(seed, options)))
                .noneMatch(SolverStudy.Trial::failed);
    }

    @Test
    void aSolveThatStopsShortCountsAsAFailure() {
        EstimatorOptions options = EstimatorOptions.defaults().withMaxIterations(1);

        assertThat(LongStream.rangeClosed(1, 30).mapToObj(seed -> SolverStudy.trial(seed, options)))
                .anyMatch(SolverStudy.Trial::failed);
    }
}
