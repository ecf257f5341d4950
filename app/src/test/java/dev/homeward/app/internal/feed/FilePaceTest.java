package dev.homeward.app.internal.feed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.MapEvent;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FilePaceTest {
    private static MapEvent pose(String map, double time) {
        return new MapEvent(map, new Event.Pose(new PoseId(map, 0), Pose2.ORIGIN, false, OptionalDouble.of(time)));
    }

    private static List<Double> due(double speed, MapEvent... events) {
        return Stream.of(events).map(new FilePace(speed)::secondsUntil).toList();
    }

    @Test
    void mapsSideBySideShareTheTime() {
        assertThat(due(2, pose("a", 100), pose("b", 7), pose("a", 104), pose("b", 11)))
                .containsExactly(0.0, 0.0, 2.0, 2.0);
    }

    @Test
    void mapsOneAfterAnotherEachTakeTheirOwnTime() {
        assertThat(due(1, pose("a", 0), pose("a", 5), pose("b", 0), pose("b", 5)))
                .containsExactly(0.0, 5.0, 5.0, 10.0);
    }

    @Test
    void aClockThatJumpsAYearAndBackCostsAMinute() {
        assertThat(due(1, pose("a", 0), pose("a", 3e7), pose("a", 1), pose("a", 2)))
                .containsExactly(0.0, 60.0, 60.0, 61.0);
    }

    @Test
    void posesWithoutTimesComeOneASecond() {
        MapEvent step = new MapEvent("a", new Event.Odometry("a", 0, 1, Pose2.ORIGIN, Covariance.ofSigmas(1, 1, 1)));

        assertThat(due(4, step, step)).containsExactly(0.25, 0.5);
    }
}
