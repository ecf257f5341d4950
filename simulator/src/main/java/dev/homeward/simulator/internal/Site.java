package dev.homeward.simulator.internal;

import static dev.homeward.simulator.internal.Fixture.Kind.BEACON;
import static dev.homeward.simulator.internal.Fixture.Kind.LAMP;
import static dev.homeward.simulator.internal.Fixture.Kind.PILLAR;
import static dev.homeward.simulator.internal.Fixture.Kind.REFLECTOR;
import static dev.homeward.simulator.internal.Fixture.Kind.TAG;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A warehouse of 36 by 21 m: a round through three aisles and a yard, its landmarks, and the views stored so far. */
final class Site {
    static final String MAP = "site";
    static final Route ROUTE =
            new Route(new double[][] {{0, 0}, {36, 0}, {36, 7}, {6, 7}, {6, 14}, {36, 14}, {36, 21}, {0, 21}});

    /** The one surveyed landmark. */
    static final Fixture DOCK = new Fixture("dock", TAG, new Pose2(-2, -1, 0));

    /** Landmarks stand between the aisles, so each is seen from two sides and a beacon has no mirror image. */
    private static final double[] ROWS = {3.5, 10.5, 17.5};

    private static final double[] COLUMNS = {3, 9, 12, 15, 18, 21, 24, 27, 30, 33};
    private static final List<Fixture.Kind> KINDS =
            List.of(TAG, REFLECTOR, PILLAR, LAMP, TAG, REFLECTOR, BEACON, TAG, REFLECTOR);
    private static final double SIGHT_METRES = 5.5;
    private static final double YARD_FROM_Y = 19.5;
    private static final int STATIONS_PER_VIEW = 3;

    record View(PoseId pose, Pose2 truth) {}

    private final List<Fixture> fixtures = new ArrayList<>(List.of(DOCK));
    private final @Nullable View[] views = new View[ROUTE.length() / STATIONS_PER_VIEW];

    Site(Noise noise) {
        for (double y : ROWS) {
            for (double x : COLUMNS) {
                Fixture.Kind kind = KINDS.get((fixtures.size() - 1) % KINDS.size());
                Pose2 place = new Pose2(
                        x + noise.uniform(-0.5, 0.5), y + noise.uniform(-0.5, 0.5), noise.uniform(-Math.PI, Math.PI));
                fixtures.add(new Fixture(kind.name().toLowerCase(Locale.ROOT) + "-" + fixtures.size(), kind, place));
            }
        }
    }

    List<Fixture> inSightOf(Pose2 pose) {
        return fixtures.stream()
                .filter(fixture -> fixture.distanceFrom(pose) < SIGHT_METRES)
                .toList();
    }

    /** Only the yard has GPS. */
    static boolean inYard(long station) {
        return ROUTE.at(station).y() > YARD_FROM_Y;
    }

    /** Whoever first passes a view's station stores it. Returns whether this pose has become one. */
    boolean offer(long station, View view) {
        if (station % STATIONS_PER_VIEW != 0 || views[slot(station)] != null) {
            return false;
        }
        views[slot(station)] = view;
        return true;
    }

    /** The view two to four stations ahead: the bearing to a nearer one would say little. */
    @Nullable
    View viewAhead(long station) {
        return views[slot(station + STATIONS_PER_VIEW + 1)];
    }

    private int slot(long station) {
        return Math.floorMod(station / STATIONS_PER_VIEW, views.length);
    }
}
