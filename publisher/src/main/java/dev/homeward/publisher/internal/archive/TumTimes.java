package dev.homeward.publisher.internal.archive;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** The first column of a TUM file. evo takes it for seconds, reads it as a double, and needs it to rise. */
final class TumTimes {
    /** As seconds this is the year 5138, and as milliseconds 1973. */
    private static final double LARGEST_SECONDS = 1e11;

    private static final long LARGEST_EXACT_ID = 1L << 53;

    /** In the order of the ids. All NaN if no pose has a time. */
    private final double[] times;

    private final long[] ids;

    /** Takes the arrays over. */
    TumTimes(long[] ids, double[] times) {
        this.ids = ids;
        this.times = times;
        if (nextTimed(0) < times.length) {
            fillIn();
        }
    }

    boolean areGiven() {
        return !Double.isNaN(times[0]);
    }

    double of(int index) {
        return areGiven() ? times[index] : idsAreExact() ? (double) ids[index] : index;
    }

    private boolean idsAreExact() {
        return ids[ids.length - 1] <= LARGEST_EXACT_ID;
    }

    /** Poses without a time get one at the pace of the nearest two that have one, or a second apart if there is one. */
    private void fillIn() {
        int earlier = nextTimed(0);
        int later = nextTimed(earlier + 1);
        for (int i = 0; i < times.length; i++) {
            if (i > later && nextTimed(i) < times.length) {
                earlier = later;
                later = nextTimed(i);
            } else if (i > later) {
                fill(i, times.length, earlier, later);
                return;
            }
            fill(i, i + 1, earlier, later);
        }
    }

    private void fill(int from, int to, int earlier, int later) {
        double pace = later < times.length ? (times[later] - times[earlier]) / (later - earlier) : 1;
        for (int i = from; i < to; i++) {
            if (Double.isNaN(times[i])) {
                double time = times[earlier] + pace * (i - earlier);
                times[i] = Double.isFinite(time) ? time : times[earlier];
            }
        }
    }

    private int nextTimed(int from) {
        int index = from;
        while (index < times.length && Double.isNaN(times[index])) {
            index++;
        }
        return index;
    }

    void check(Consumer<String> warnings) {
        if (!areGiven() && !idsAreExact()) {
            warnings.accept("its poses have no times, and ids too large to stand in for them, so they count from 0");
        } else if (Arrays.stream(times).anyMatch(time -> Math.abs(time) > LARGEST_SECONDS)) {
            warnings.accept(
                    "its times look like milli-, micro- or nanoseconds, and evo takes them for seconds; send 'time' in seconds");
        } else if (IntStream.range(1, times.length).anyMatch(i -> times[i] <= times[i - 1])) {
            warnings.accept("its times do not rise with the ids, so evo may pair the wrong poses");
        }
    }
}
