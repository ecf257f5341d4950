package dev.homeward.simulator.internal;

import dev.homeward.solver.Pose2;
import java.util.ArrayList;
import java.util.List;

/** A closed round with rounded corners, as evenly spaced stations. Their numbers wrap around. */
final class Route {
    /** A station is the mean of the points this far before and after it, which cuts the corners. */
    private static final int SMOOTHING = 3;

    private final List<Pose2> stations = new ArrayList<>();

    /** Each corner is {x, y}, and each side runs along an axis. */
    Route(double[]... corners) {
        List<double[]> points = new ArrayList<>();
        for (int i = 0; i < corners.length; i++) {
            double[] from = corners[i];
            double dx = corners[(i + 1) % corners.length][0] - from[0];
            double dy = corners[(i + 1) % corners.length][1] - from[1];
            long steps = Math.round(Math.abs(dx + dy) / Lanes.SPACING_METRES);
            for (int step = 0; step < steps; step++) {
                points.add(new double[] {from[0] + dx * step / steps, from[1] + dy * step / steps});
            }
        }
        for (int i = 0; i < points.size(); i++) {
            stations.add(smoothed(points, i));
        }
    }

    private static Pose2 smoothed(List<double[]> points, int at) {
        double x = 0;
        double y = 0;
        for (int i = at - SMOOTHING; i <= at + SMOOTHING; i++) {
            x += points.get(Math.floorMod(i, points.size()))[0];
            y += points.get(Math.floorMod(i, points.size()))[1];
        }
        double[] first = points.get(Math.floorMod(at - SMOOTHING, points.size()));
        double[] last = points.get((at + SMOOTHING) % points.size());
        int count = 2 * SMOOTHING + 1;
        return new Pose2(x / count, y / count, StrictMath.atan2(last[1] - first[1], last[0] - first[0]));
    }

    int length() {
        return stations.size();
    }

    Pose2 at(long station) {
        return stations.get(Math.floorMod(station, stations.size()));
    }
}
