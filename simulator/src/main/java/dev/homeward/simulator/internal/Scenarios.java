package dev.homeward.simulator.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The simulations on offer. In each, {@code wrongHomingShare} of the homing events have random angles. */
public final class Scenarios {
    public static final int POSES_OF_PAPER_RUN = PaperRun.POSES;
    public static final String MAP_OF_SITE = Site.MAP;

    private static final int POSES_PER_LONG_LANE = 40;

    private Scenarios() {}

    /** Möller's three-lane experiment, run after run, each in a map of its own. */
    public static Simulation paper(int runs, double wrongHomingShare, long seed) {
        Noise noise = new Noise(seed);
        return new Simulation() {
            private int started;
            private Simulation run = () -> null;

            @Override
            public @Nullable Step next() {
                Step step = run.next();
                if (step != null || started == runs) {
                    return step;
                }
                double startTime = Lanes.SECONDS_PER_POSE * PaperRun.POSES * started;
                run = new PaperRun(name("run", started, runs), startTime, wrongHomingShare, noise.fork(started++));
                return run.next();
            }
        };
    }

    /** One robot in a hall, with lanes of 20 m. */
    public static Simulation cleaning(long poses, double wrongHomingShare, long seed) {
        Noise noise = new Noise(seed);
        Strip hall = new Strip("robot", "robot", new Lanes(POSES_PER_LONG_LANE), 0, noise.fork(-1));
        double drift = noise.eitherWay(0.0005, 0.001);
        return new Fleet(List.of(new CleaningRobot(hall, List.of(hall), drift, wrongHomingShare, noise)), poses);
    }

    /**
     * Cleaning robots with worn wheels, in rooms with lanes of 5 to 8 m. Those that share a map work side by side.
     *
     * @param posesPerRobot {@code Long.MAX_VALUE} for a fleet that never stops
     */
    public static Simulation fleet(
            int robots, int robotsPerMap, long posesPerRobot, double wrongHomingShare, long seed) {
        List<Robot> fleet = new ArrayList<>();
        int maps = (robots - 1) / robotsPerMap + 1;
        for (int map = 0; map < maps; map++) {
            Noise room = new Noise(seed).fork(map);
            Lanes lanes = new Lanes((int) room.uniform(10, 17));
            List<Strip> floor = new ArrayList<>();
            for (int index = 0; index < robotsPerMap && fleet.size() < robots; index++) {
                Noise noise = room.fork(index);
                String robot = name("robot", fleet.size(), robots);
                String mapName = robotsPerMap == 1 ? robot : name("floor", map, maps);
                Strip strip = new Strip(mapName, robot, lanes, index, noise.fork(-1));
                floor.add(strip);
                fleet.add(new CleaningRobot(strip, floor, noise.eitherWay(0.008, 0.016), wrongHomingShare, noise));
            }
        }
        return new Fleet(fleet, posesPerRobot);
    }

    /**
     * Robots that share the map {@code site}, spread evenly over one round. They store views where there are none yet,
     * home to them from then on, sight landmarks, and have GPS in a yard. The stated noise is the true noise.
     *
     * @param posesPerRobot {@code Long.MAX_VALUE} for robots that never stop
     */
    public static Simulation site(int robots, long posesPerRobot, double wrongHomingShare, long seed) {
        Noise noise = new Noise(seed);
        Site site = new Site(noise.fork(-1));
        List<Robot> fleet = new ArrayList<>();
        for (int index = 0; index < robots; index++) {
            long station = (long) index * Site.ROUTE.length() / robots;
            fleet.add(new SiteRobot(
                    name("robot", index, robots), site, station, index == 0, wrongHomingShare, noise.fork(index)));
        }
        return new Fleet(fleet, posesPerRobot);
    }

    /** Both at once, in order of time. */
    public static Simulation together(Simulation first, Simulation second) {
        return new Simulation() {
            private @Nullable Step ofFirst = first.next();
            private @Nullable Step ofSecond = second.next();

            @Override
            public @Nullable Step next() {
                Step step = ofFirst;
                if (ofSecond != null && (step == null || ofSecond.time() < step.time())) {
                    step = ofSecond;
                    ofSecond = second.next();
                } else if (step != null) {
                    ofFirst = first.next();
                }
                return step;
            }
        };
    }

    /** Numbered from 1, and padded so that the names sort in order. */
    private static String name(String kind, int index, int count) {
        return String.format(Locale.ROOT, "%s-%0" + Integer.toString(count).length() + "d", kind, index + 1);
    }
}
