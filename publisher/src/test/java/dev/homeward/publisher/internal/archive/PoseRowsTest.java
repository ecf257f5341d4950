package dev.homeward.publisher.internal.archive;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PoseRowsTest {
    @Test
    void posesBeyondTheFirstPageAreFoundWithTheirValues() throws IOException {
        int count = 150_000;
        try (PoseRows poses = new PoseRows()) {
            for (int i = 0; i < count; i++) {
                poses.rows.setDoubles(poses.add(i % 3, id(i)), PoseRows.LATEST, i, -i);
            }

            assertThat(IntStream.range(0, count)
                            .filter(i -> poses.rows.getDouble(poses.find(i % 3, id(i)), PoseRows.LATEST + 1) != -i))
                    .isEmpty();
            assertThat(poses.find(3, id(0))).isEqualTo(Rows.NONE);
        }
    }

    /** Descending, far apart, and the same in each of the three tracks. */
    private static long id(int index) {
        return Long.MAX_VALUE - ((long) (index / 3) << 32);
    }
}
