package dev.homeward.publisher.internal.files;

import dev.homeward.publisher.internal.archive.ArchivedPose;
import dev.homeward.publisher.internal.archive.Track;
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

    private final boolean idsAreExact;

    TumTimes(Track track, Consumer<String> warnings) {
        times = new double[track.size()];
        int count = 0;
        long highestId = 0;
        for (ArchivedPose pose : track.byId()) {
            times[count++] = pose.time().orElse(Double.NaN);
            highestId = pose.id();
        }
        idsAreExact = highestId <= LARGEST_EXACT_ID;
        if (nextTimed(0) < times.length) {
            fillIn();
            check(warnings);
        } else if (!idsAreExact) {
            warnings.accept("its poses have no times, and ids too large to stand in for them, so they count from 0");
        }
    }

    String of(int index, long id) {
        return Double.isNaN(times[index]) ? Long.toString(idsAreExact ? id : index) : CsvWriter.timeText(times[index]);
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

    private void check(Consumer<String> warnings) {
        if (Arrays.stream(times).anyMatch(time -> Math.abs(time) > LARGEST_SECONDS)) {
            warnings.accept(
                    "its times look like milli-, micro- or nanoseconds, and evo takes them for seconds; send 'time' in seconds");
        } else if (IntStream.range(1, times.length).anyMatch(i -> times[i] <= times[i - 1])) {
            warnings.accept("its times do not rise with the ids, so evo may pair the wrong poses");
        }
    }
}
