package dev.homeward.ros.internal.bridge;

import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseEstimate;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;

class TrackTest {
    private final Track track = new Track();

    private PoseEstimate put(int id, OptionalInt frame) {
        return track.put(new PoseEstimate("r", id, OptionalDouble.empty(), id, 0, 0), frame);
    }

    @Test
    void finalPosesFollowTheNewestMotionOfTheirFrame() {
        put(0, OptionalInt.of(0));
        put(1, OptionalInt.of(1));
        put(3, OptionalInt.empty());
        track.framesMoved(Map.of(0, new Pose2(50, 0, 0)));
        track.framesMoved(Map.of(0, new Pose2(100, 0, 0)));

        assertThat(put(2, OptionalInt.of(0)).x()).isEqualTo(102);
        assertThat(track.poses()).map(PoseEstimate::x).containsExactly(100.0, 1.0, 102.0, 3.0);
    }

    @Test
    void aNewMapHasNoneOfTheOldMotions() {
        track.framesMoved(Map.of(0, new Pose2(100, 0, 0)));
        track.clear();

        assertThat(put(2, OptionalInt.of(0)).x()).isEqualTo(2);
    }
}
