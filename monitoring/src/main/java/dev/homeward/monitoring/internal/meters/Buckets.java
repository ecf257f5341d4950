package dev.homeward.monitoring.internal.meters;

import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.distribution.CountAtBucket;
import io.micrometer.core.instrument.distribution.HistogramSnapshot;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;

/** A timer's cumulative histogram at one moment. */
public final class Buckets {
    private final double[] bounds;
    private final double[] counts;
    private final long total;

    private Buckets(double[] bounds, double[] counts, long total) {
        this.bounds = bounds;
        this.counts = counts;
        this.total = total;
    }

    static Buckets inSeconds(Timer timer) {
        HistogramSnapshot snapshot = timer.takeSnapshot();
        CountAtBucket[] buckets = snapshot.histogramCounts();
        return new Buckets(
                Arrays.stream(buckets)
                        .mapToDouble(bucket -> bucket.bucket(TimeUnit.SECONDS))
                        .toArray(),
                Arrays.stream(buckets).mapToDouble(CountAtBucket::count).toArray(),
                snapshot.count());
    }

    /**
     * A quantile of what was recorded since {@code earlier}, or NaN if nothing was. It interpolates within a bucket as
     * Prometheus does, so the dashboard agrees with Grafana.
     */
    double quantileSince(Buckets earlier, double quantile) {
        double rank = quantile * (total - earlier.total);
        if (rank <= 0) {
            return Double.NaN;
        }
        double lowerBound = 0;
        double below = 0;
        for (int i = 0; i < bounds.length; i++) {
            double upToHere = counts[i] - earlier.counts[i];
            if (upToHere >= rank) {
                return lowerBound + (bounds[i] - lowerBound) * (rank - below) / (upToHere - below);
            }
            lowerBound = bounds[i];
            below = upToHere;
        }
        return lowerBound;
    }
}
