package dev.homeward.publisher.internal.archive;

import dev.homeward.solver.Pose2;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;

/** The poses of one robot in one map. */
public final class Track {
    private final String robot;
    private final PoseRows table;
    private final int number;
    private final Chain poses;

    Track(String robot, PoseRows table) {
        this.robot = robot;
        this.table = table;
        number = table.tracks.size();
        poses = new Chain(table.rows);
        table.tracks.add(this);
    }

    public String robot() {
        return robot;
    }

    public int size() {
        return poses.size();
    }

    /** In ascending order. */
    public long[] ids() {
        long[] ids = new long[size()];
        int[] filled = {0};
        poses.rows().forEach(row -> ids[filled[0]++] = table.rows.get(row, PoseRows.ID));
        Arrays.sort(ids);
        return ids;
    }

    public Iterable<ArchivedPose> byId() {
        return () -> Arrays.stream(ids()).mapToObj(this::pose).iterator();
    }

    /** In the order in which they were created. */
    public Iterable<ArchivedPose> byAge() {
        return poses.view(row -> new ArchivedPose(table, row));
    }

    public boolean has(long id) {
        return row(id) != Rows.NONE;
    }

    ArchivedPose pose(long id) {
        return new ArchivedPose(table, row(id));
    }

    /** Adds a pose, unless a retired one of that id is here already. */
    ArchivedPose create(long id) throws IOException {
        if (!has(id)) {
            poses.append(table.add(number, id));
        }
        return pose(id);
    }

    /** Moves each final pose by the motion of its frame, if that has one. */
    void follow(Map<Integer, Pose2> frames) throws IOException {
        for (ArchivedPose pose : byAge()) {
            Pose2 motion = frames.get(pose.frame());
            if (motion != null) {
                pose.follow(motion);
            }
        }
    }

    /** Moves each stretch's dead reckoning as a whole, so that it starts where the stretch's first pose has ended up. */
    void moveDeadReckoningToCorrectedStarts() {
        for (ArchivedPose pose : byAge()) {
            ArchivedPose before = pose.predecessor();
            int start = before == null ? pose.row() : (int) table.rows.get(before.row(), PoseRows.START);
            table.rows.set(pose.row(), PoseRows.START, start);
            if (before != null) {
                ArchivedPose first = new ArchivedPose(table, start);
                pose.set(
                        PoseRows.DEAD_RECKONED,
                        first.latest().compose(first.deadReckoned().between(pose.deadReckoned())));
            }
        }
        for (ArchivedPose pose : byAge()) {
            if (pose.predecessor() == null) {
                pose.set(PoseRows.DEAD_RECKONED, pose.latest());
            }
        }
    }

    private int row(long id) {
        return table.find(number, id);
    }
}
