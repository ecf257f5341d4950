package dev.homeward.monitoring.internal.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;

class NaturalOrderTest {
    @Test
    void numbersInNamesCountAsNumbers() {
        assertThat(List.of("a", "a2", "a2b9", "a2b10", "a9", "a10", "a100", "b1"))
                .isSortedAccordingTo(NaturalOrder::compare);
    }

    /** Java's sort throws on an order that contradicts itself. */
    @Property(seed = "1", tries = 200)
    void isATotalOrder(@ForAll List<@Chars({'0', '1', '9', '-', 'a'}) @StringLength(max = 5) String> names) {
        List<String> sorted =
                names.stream().distinct().sorted(NaturalOrder::compare).toList();
        for (int i = 0; i < sorted.size(); i++) {
            for (int j = 0; j < sorted.size(); j++) {
                assertThat(Integer.signum(NaturalOrder.compare(sorted.get(i), sorted.get(j))))
                        .isEqualTo(Integer.signum(i - j));
            }
        }
    }
}
