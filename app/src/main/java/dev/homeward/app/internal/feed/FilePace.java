package dev.homeward.app.internal.feed;

import dev.homeward.solver.Event;
import dev.homeward.solver.internal.EventOutline;
import dev.homeward.solver.internal.MapEvent;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.concurrent.locks.LockSupport;

/**
 * When each event of a file is due. Every map has a clock of its own, which starts with its first event, so that maps
 * may lie side by side or one after another. Time that runs backwards causes no wait.
 */
public final class FilePace {
    /** A clock that jumps a year has been set, and nobody wants to wait for that. */
    private static final double LONGEST_PAUSE_SECONDS = 60;

    private static final double SECONDS_PER_UNTIMED_POSE = 1;

    private static final class MapClock {
        double latestTime = Double.NaN;
        double dueSeconds;

        MapClock(double dueSeconds) {
            this.dueSeconds = dueSeconds;
        }
    }

    private final double speed;
    private final long startNanos = System.nanoTime();
    private final Map<String, MapClock> clocks = new HashMap<>();
    private double fileSeconds;

    public FilePace(double speed) {
        this.speed = speed;
    }

    public void awaitTurn(MapEvent event) {
        long dueNanos = (long) (secondsUntil(event) * 1e9);
        while (System.nanoTime() - startNanos < dueNanos
                && !Thread.currentThread().isInterrupted()) {
            LockSupport.parkNanos(dueNanos - (System.nanoTime() - startNanos));
        }
    }

    /** From the start to when this, the file's next event, is due. */
    double secondsUntil(MapEvent event) {
        MapClock clock = clocks.computeIfAbsent(event.map(), map -> new MapClock(fileSeconds));
        OptionalDouble time = EventOutline.of(event.event()).time();
        if (time.isPresent()) {
            double ahead = time.getAsDouble() - clock.latestTime;
            if (ahead > 0) {
                clock.dueSeconds += Math.min(ahead, LONGEST_PAUSE_SECONDS);
            }
            if (Double.isNaN(ahead) || ahead > 0 || ahead < -LONGEST_PAUSE_SECONDS) {
                clock.latestTime = time.getAsDouble();
            }
        } else if (event.event() instanceof Event.Odometry && Double.isNaN(clock.latestTime)) {
            clock.dueSeconds += SECONDS_PER_UNTIMED_POSE;
        }
        if (event.event() instanceof Event.End) {
            clocks.remove(event.map());
        }
        fileSeconds = Math.max(fileSeconds, clock.dueSeconds);
        return fileSeconds / speed;
    }
}
