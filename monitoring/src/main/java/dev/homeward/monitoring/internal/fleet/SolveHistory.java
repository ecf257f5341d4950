package dev.homeward.monitoring.internal.fleet;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A map's cost and iterations over time, in about a kilobyte. Its owner guards it.
 *
 * <p>Each point stands for a span of time, with that span's last cost and highest iteration count. When the points run
 * out, the spans double, up to 32 s; from then on the oldest point goes.
 */
public final class SolveHistory {
    static final int CAPACITY = 120;
    private static final int TICK_MILLIS = 125;
    private static final int WIDEST_SPAN_TICKS = 256;

    private final long startMillis;
    private int spanTicks = 1;
    private int size;
    private int[] ticks = new int[2];
    private float[] costs = new float[2];
    private short[] iterations = new short[2];

    public record Point(long timeMillis, float cost, int iterations) {}

    SolveHistory(long startMillis) {
        this.startMillis = startMillis;
    }

    void add(long timeMillis, double cost, int iterationCount) {
        // A wall clock may be set back, but the points must stay in order.
        long earliest = size == 0 ? 0 : ticks[size - 1];
        int tick = (int) Math.min(Math.max((timeMillis - startMillis) / TICK_MILLIS, earliest), Integer.MAX_VALUE);
        if (size == ticks.length && !inLastSpan(tick)) {
            makeRoom();
        }
        append(tick, (float) Math.min(cost, Float.MAX_VALUE), (short) Math.min(iterationCount, Short.MAX_VALUE));
    }

    List<Point> points() {
        List<Point> points = new ArrayList<>(size);
        for (int i = 0; i < size; i++) {
            points.add(new Point(startMillis + (long) ticks[i] * TICK_MILLIS, costs[i], iterations[i]));
        }
        return points;
    }

    private boolean inLastSpan(int tick) {
        return size > 0 && tick / spanTicks == ticks[size - 1] / spanTicks;
    }

    private void append(int tick, float cost, short iterationCount) {
        if (!inLastSpan(tick)) {
            iterations[size++] = iterationCount;
        } else if (iterationCount > iterations[size - 1]) {
            iterations[size - 1] = iterationCount;
        }
        ticks[size - 1] = tick;
        costs[size - 1] = cost;
    }

    private void makeRoom() {
        if (size < CAPACITY) {
            int length = Math.min(2 * size, CAPACITY);
            ticks = Arrays.copyOf(ticks, length);
            costs = Arrays.copyOf(costs, length);
            iterations = Arrays.copyOf(iterations, length);
            return;
        }
        while (size == CAPACITY && spanTicks < WIDEST_SPAN_TICKS) {
            spanTicks *= 2;
            repackFrom(0);
        }
        if (size == CAPACITY) {
            repackFrom(1);
        }
    }

    private void repackFrom(int first) {
        int end = size;
        size = 0;
        for (int i = first; i < end; i++) {
            append(ticks[i], costs[i], iterations[i]);
        }
    }
}
