package dev.homeward.bench.internal.studies;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CrowdStudyTest {
    @ParameterizedTest
    @CsvSource({"50, false", "50, true", "100, false", "100, true"})
    void robotsThatStartTogetherStayNearTheirPlaces(int robots, boolean robust) {
        CrowdStudy.Errors errors = CrowdStudy.run(robots, robust, 1);

        assertThat(errors.worstMetres()).isLessThan(10);
        assertThat(errors.finalMetres()).isLessThan(0.15);
    }
}
