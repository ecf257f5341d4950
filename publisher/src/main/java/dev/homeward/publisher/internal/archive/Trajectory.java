package dev.homeward.publisher.internal.archive;

import dev.homeward.solver.Pose2;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;

/** One estimate of one robot's poses, by id, with the times that its TUM file has. It takes 40 bytes a pose. */
public final class Trajectory {
    /** Takes at least one pose, in the order of the ids. */
    public static final class Builder {
        private final LongStream.Builder ids = LongStream.builder();
        private final DoubleStream.Builder times = DoubleStream.builder();
        private final DoubleStream.Builder places = DoubleStream.builder();

        /** The time is NaN if the pose has none. */
        public void add(long id, double time, Pose2 at) {
            ids.add(id);
            times.add(time);
            places.add(at.x()).add(at.y()).add(at.theta());
        }

        public Trajectory build(String map, String robot) {
            return new Trajectory(
                    map,
                    robot,
                    ids.build().toArray(),
                    times.build().toArray(),
                    places.build().toArray());
        }
    }

    private final String map;
    private final String robot;
    private final long[] ids;
    private final TumTimes times;
    private final double[] places;

    private Trajectory(String map, String robot, long[] ids, double[] times, double[] places) {
        this.map = map;
        this.robot = robot;
        this.ids = ids;
        this.times = new TumTimes(ids, times);
        this.places = places;
    }

    public static Trajectory of(ArchivedMap map, Track track, Function<ArchivedPose, Pose2> estimate) {
        long[] ids = track.ids();
        double[] times = new double[ids.length];
        double[] places = new double[3 * ids.length];
        for (int i = 0; i < ids.length; i++) {
            ArchivedPose pose = track.pose(ids[i]);
            Pose2 at = estimate.apply(pose);
            times[i] = pose.time().orElse(Double.NaN);
            places[3 * i] = at.x();
            places[3 * i + 1] = at.y();
            places[3 * i + 2] = at.theta();
        }
        return new Trajectory(map.name(), track.robot(), ids, times, places);
    }

    public String map() {
        return map;
    }

    public String robot() {
        return robot;
    }

    public int size() {
        return ids.length;
    }

    public long id(int index) {
        return ids[index];
    }

    public Pose2 pose(int index) {
        return new Pose2(places[3 * index], places[3 * index + 1], places[3 * index + 2]);
    }

    /** False if no pose has a time, so that whole numbers stand in. */
    public boolean hasTimes() {
        return times.areGiven();
    }

    public double time(int index) {
        return times.of(index);
    }

    /** Tells of times that other tools would misread. */
    public void checkTimes(Consumer<String> warnings) {
        times.check(warnings);
    }
}
