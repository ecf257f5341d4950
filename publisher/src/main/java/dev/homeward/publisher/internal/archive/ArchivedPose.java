package dev.homeward.publisher.internal.archive;

import dev.homeward.solver.Pose2;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** A handle on one pose of an {@link Archive}. */
public final class ArchivedPose {
    private final PoseRows table;
    private final int row;

    ArchivedPose(PoseRows table, int row) {
        this.table = table;
        this.row = row;
    }

    public Track track() {
        return table.tracks.get((int) table.rows.get(row, PoseRows.TRACK));
    }

    public long id() {
        return table.rows.get(row, PoseRows.ID);
    }

    public OptionalDouble time() {
        double time = table.rows.getDouble(row, PoseRows.TIME);
        return Double.isNaN(time) ? OptionalDouble.empty() : OptionalDouble.of(time);
    }

    /** As it was last published. */
    public Pose2 latest() {
        return pose(PoseRows.LATEST);
    }

    /** As it was first published. */
    public Pose2 live() {
        return pose(PoseRows.LIVE);
    }

    public Pose2 deadReckoned() {
        return pose(PoseRows.DEAD_RECKONED);
    }

    /** Surveyed, or the map's first pose. */
    public boolean fixed() {
        return table.rows.get(row, PoseRows.FIXED) != 0;
    }

    /** The older pose that odometry joins it to; null if it starts a stretch. */
    public @Nullable ArchivedPose predecessor() {
        int predecessor = (int) table.rows.get(row, PoseRows.PREDECESSOR);
        return predecessor == Rows.NONE ? null : new ArchivedPose(table, predecessor);
    }

    private Pose2 pose(int column) {
        Rows rows = table.rows;
        return new Pose2(rows.getDouble(row, column), rows.getDouble(row, column + 1), rows.getDouble(row, column + 2));
    }
}
