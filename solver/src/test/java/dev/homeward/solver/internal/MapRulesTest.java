package dev.homeward.solver.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.solver.EstimatorOptions;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MapRulesTest {
    private static final Setting<?> WINDOW = Setting.ALL.get(0);

    private static int window(String map, String... patterns) {
        return new MapRules(IntStream.range(0, patterns.length)
                        .mapToObj(i -> new MapRules.Rule(patterns[i], WINDOW, i + 1))
                        .toList())
                .applyTo(map, EstimatorOptions.defaults())
                .window();
    }

    @ParameterizedTest
    @CsvSource({
        "hall-*, hall-, true",
        "hall-*, a-hall-1, false",
        "*, *, true",
        "a*a, a, false",
        "a*b*c, abbc, true",
        "a*b*b, ab, false",
        "*x*, y, false",
        "a.b, a-b, false",
        "hall, hall-1, false",
        "[a], [a], true"
    })
    void onlyAStarIsSpecial(String pattern, String map, boolean matches) {
        assertThat(window(map, pattern) == 1).isEqualTo(matches);
    }

    @Test
    void theMoreExactPatternWinsInAnyOrder() {
        assertThat(window("hall-1", "hall-1", "hall-1*", "hall-*", "*")).isEqualTo(1);
        assertThat(window("hall-2", "*", "hall-*", "hall-1")).isEqualTo(2);
    }
}
