package dev.homeward.bench.internal.sites;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** A quick share of `bench/run faults`. */
class FaultStudyTest {
    @Test
    void nearlyAllFaultsAreNamedAndMendedAndNoneIsSilent() {
        List<FaultStudy.Result> results = LongStream.iterate(1, seed -> seed + 1)
                .filter(FaultStudy::showsItsFaults)
                .limit(8)
                .mapToObj(seed -> FaultStudy.run(seed, false))
                .toList();

        assertThat(results)
                .noneMatch(FaultStudy.Result::isSilentlyWrong)
                .filteredOn(result -> !result.isRight())
                .hasSizeLessThanOrEqualTo(1);
    }

    /** Its solves do not settle, so moving the cut seems to gain in both directions. */
    @Test
    void aCutThatGoesToAndFroComesToRest() {
        assertThat(FaultStudy.alarms(FaultStudy.ofCleanSite(20_629))).isEmpty();
    }

    @Test
    void cleanSitesDrawNoFinding() {
        assertThat(LongStream.rangeClosed(1, 10).boxed())
                .allSatisfy(seed -> assertThat(FaultStudy.alarms(FaultStudy.ofCleanSite(seed)))
                        .isEmpty());
    }

    /** Each has a finding for a while, from a poor minimum, and a short history. */
    @Test
    void aFalseFindingEndsBeforeItsEvidenceIsGone() {
        assertThat(List.of(367, 763, 928))
                .allSatisfy(seed -> assertThat(FaultStudy.alarms(FaultStudy.ofCleanSite(seed)))
                        .isEmpty());
    }

    @Test
    void theLandmarksOfAShelfAreAllNamedThoughSomeShowLittle() {
        assertThat(FaultStudy.run(4, false).isRight()).isTrue();
    }
}
