package dev.homeward.publisher.internal.archive;

import dev.homeward.solver.PoseEstimate;
import java.io.IOException;
import java.util.Arrays;

/** The poses of one robot in one map. */
public final class Track {
    private final String robot;
    private final PoseRows table;
    private final int number;
    private final Chain poses;

    Track(String robot, int number, PoseRows table) {
        this.robot = robot;
        this.table = table;
        this.number = number;
        poses = new Chain(table.rows);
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
        return () -> Arrays.stream(ids())
                .mapToObj(id -> new ArchivedPose(table, row(id)))
                .iterator();
    }

    /** In the order in which they were created. */
    public Iterable<ArchivedPose> byAge() {
        return poses.view(row -> new ArchivedPose(table, row));
    }

    int row(long id) {
        return table.find(number, id);
    }

    /** Adds a pose, unless a retired one of that id is here already. */
    int create(PoseEstimate deadReckoned) throws IOException {
        int row = row(deadReckoned.id());
        if (row == Rows.NONE) {
            row = table.add(number, deadReckoned.id());
            poses.append(row);
        }
        table.rows.setDoubles(row, PoseRows.DEAD_RECKONED, deadReckoned.x(), deadReckoned.y(), deadReckoned.theta());
        return row;
    }
}
