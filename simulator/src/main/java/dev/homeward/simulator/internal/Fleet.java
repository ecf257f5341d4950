package dev.homeward.simulator.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Robots that take turns, spread evenly over the time between two poses. */
final class Fleet implements Simulation {
    private final List<Robot> robots;
    private final long posesPerRobot;
    private long steps;

    Fleet(List<Robot> robots, long posesPerRobot) {
        this.robots = robots;
        this.posesPerRobot = posesPerRobot;
    }

    @Override
    public @Nullable Step next() {
        if (steps / robots.size() >= posesPerRobot) {
            return null;
        }
        double time = Noise.rounded(Lanes.SECONDS_PER_POSE * steps / robots.size());
        return robots.get((int) (steps++ % robots.size())).advance(time);
    }
}
