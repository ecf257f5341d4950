package dev.homeward.monitoring.internal.meters;

import io.micrometer.core.instrument.Clock;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** The headline figures of the last minutes, so that a page has charts as soon as it opens. */
public final class Timeline {
    /** At one a second, five minutes. */
    static final int POINTS = 300;

    /** Rates and quantiles look this many samples back: a single second of a small fleet is mostly noise. */
    private static final int SMOOTHING_SAMPLES = 5;

    private final Clock clock;
    private final Meters meters;
    private final Deque<Sample> samples = new ArrayDeque<>();
    private final Deque<Point> points = new ArrayDeque<>();

    /**
     * Latencies, in seconds, and iterations are NaN if nothing happened.
     *
     * @param divergences since the point before
     * @param rejected since the point before
     */
    public record Point(
            long timeMillis,
            double eventsPerSecond,
            long lag,
            double latencyMedian,
            double latencyP99,
            double iterationsPerSolve,
            long divergences,
            long rejected) {}

    private record Sample(long nanos, Totals totals) {}

    public Timeline(Clock clock, Meters meters) {
        this.clock = clock;
        this.meters = meters;
        samples.add(new Sample(clock.monotonicTime(), meters.totals()));
    }

    /** Due once a second. */
    public synchronized void sample() {
        var sample = new Sample(clock.monotonicTime(), meters.totals());
        Totals now = sample.totals();
        Totals previous = samples.getLast().totals();
        Totals base = samples.getFirst().totals();
        double seconds = (sample.nanos() - samples.getFirst().nanos()) / 1e9;
        points.add(new Point(
                clock.wallTime(),
                (now.events() - base.events()) / seconds,
                now.lag(),
                now.latency().quantileSince(base.latency(), 0.5),
                now.latency().quantileSince(base.latency(), 0.99),
                (double) (now.iterations() - base.iterations()) / (now.solves() - base.solves()),
                now.divergences() - previous.divergences(),
                now.rejected() - previous.rejected()));
        samples.add(sample);
        if (samples.size() > SMOOTHING_SAMPLES) {
            samples.removeFirst();
        }
        if (points.size() > POINTS) {
            points.removeFirst();
        }
    }

    /** Oldest first. */
    public synchronized List<Point> points() {
        return List.copyOf(points);
    }
}
