package dev.homeward.monitoring.internal.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.monitoring.internal.fleet.SolveHistory.Point;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class SolveHistoryTest {
    @Property(seed = "1", tries = 100)
    void staysShortAndOrderedAndEndsWithTheLastCostWhateverTheClockDoes(
            @ForAll @Size(min = 1, max = 800) List<@IntRange(min = -5_000, max = 90_000) Integer> stepsMillis) {
        var history = new SolveHistory(0);
        long now = 0;
        for (int i = 0; i < stepsMillis.size(); i++) {
            now += stepsMillis.get(i);
            history.add(now, i, 2);
        }
        List<Point> points = history.points();
        assertThat(points).hasSizeLessThanOrEqualTo(SolveHistory.CAPACITY);
        assertThat(points.stream().map(Point::timeMillis).toList()).isSorted().doesNotHaveDuplicates();
        assertThat(points.get(points.size() - 1).cost()).isEqualTo((float) (stepsMillis.size() - 1));
    }

    @Test
    void oneHardSolveStaysVisibleForAnHourAndThenPasses() {
        var history = new SolveHistory(0);
        history.add(0, 1, 40);
        for (int second = 1; second <= 3_600; second++) {
            history.add(second * 1_000L, 1, 2);
        }
        assertThat(history.points().get(0).iterations()).isEqualTo(40);
        for (int second = 3_601; second <= 4_000; second++) {
            history.add(second * 1_000L, 1, 2);
        }
        assertThat(history.points()).extracting(Point::iterations).containsOnly(2);
    }

    @Test
    void aHugeCostStaysFinite() {
        var history = new SolveHistory(0);
        history.add(0, 1e300, 1);
        assertThat(history.points().get(0).cost()).isFinite();
    }
}
