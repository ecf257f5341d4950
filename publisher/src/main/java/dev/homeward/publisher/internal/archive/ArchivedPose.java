package dev.homeward.publisher.internal.archive;

import dev.homeward.publisher.internal.archive.PoseRows.Flag;
import dev.homeward.solver.Marginal;
import dev.homeward.solver.Pose2;
import java.io.IOException;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** A handle on one pose of an {@link Archive}, or on the place of a landmark or a prior. */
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

    /** As it was last published, and once its map has ended, in the map's last frame. */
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

    /** In the axes of {@link #latest()}; null if it was never published. */
    public @Nullable Marginal covariance() {
        int at = (int) table.rows.get(row, PoseRows.COVARIANCE);
        if (at == Rows.NONE) {
            return null;
        }
        double[] c = table.covariances.getDoubles(at, 0, 6);
        return new Marginal(c[0], c[1], c[2], c[3], c[4], c[5]);
    }

    /** Surveyed exactly, or the map's first pose if that holds the map in place. */
    public boolean fixed() {
        return is(Flag.FIXED);
    }

    public boolean kept() {
        return is(Flag.KEPT);
    }

    /** The older pose that odometry joins it to; null if it starts a stretch. */
    public @Nullable ArchivedPose predecessor() {
        int predecessor = (int) table.rows.get(row, PoseRows.PREDECESSOR);
        return predecessor == Rows.NONE ? null : new ArchivedPose(table, predecessor);
    }

    int row() {
        return row;
    }

    boolean is(Flag flag) {
        return (table.rows.get(row, PoseRows.FLAGS) & flag.bit()) != 0;
    }

    void set(Flag flag, boolean on) {
        long others = table.rows.get(row, PoseRows.FLAGS) & ~flag.bit();
        table.rows.set(row, PoseRows.FLAGS, on ? others | flag.bit() : others);
    }

    void set(int column, Pose2 at) {
        table.rows.setDoubles(row, column, at.x(), at.y(), at.theta());
    }

    /** Null keeps what was published before. */
    void setCovariance(@Nullable Marginal c) throws IOException {
        if (c != null) {
            int at = (int) table.rows.get(row, PoseRows.COVARIANCE);
            at = at == Rows.NONE ? table.covariances.add() : at;
            table.rows.set(row, PoseRows.COVARIANCE, at);
            table.covariances.setDoubles(at, 0, c.xx(), c.xy(), c.xt(), c.yy(), c.yt(), c.tt());
        }
    }

    int frame() {
        return (int) table.rows.get(row, PoseRows.FRAME);
    }

    void setFrame(int frame) {
        table.rows.set(row, PoseRows.FRAME, frame);
    }

    /** Takes the pose and its covariance to the present frame, by the motion of its own. */
    void follow(Pose2 motion) throws IOException {
        set(PoseRows.LATEST, motion.compose(latest()));
        Marginal covariance = covariance();
        setCovariance(covariance == null ? null : turned(covariance, motion.theta()));
        setFrame(Rows.NONE);
    }

    /** R Σ Rᵀ. A position that is unknown along one axis is so along both of the turned ones. */
    private static Marginal turned(Marginal m, double angle) {
        if (Math.max(m.xx(), m.yy()) >= Marginal.UNKNOWN) {
            return new Marginal(Marginal.UNKNOWN, 0, 0, Marginal.UNKNOWN, 0, m.tt());
        }
        double c = StrictMath.cos(angle);
        double s = StrictMath.sin(angle);
        return new Marginal(
                c * c * m.xx() - 2 * c * s * m.xy() + s * s * m.yy(),
                c * s * (m.xx() - m.yy()) + (c * c - s * s) * m.xy(),
                c * m.xt() - s * m.yt(),
                s * s * m.xx() + 2 * c * s * m.xy() + c * c * m.yy(),
                s * m.xt() + c * m.yt(),
                m.tt());
    }

    private Pose2 pose(int column) {
        Rows rows = table.rows;
        return new Pose2(rows.getDouble(row, column), rows.getDouble(row, column + 1), rows.getDouble(row, column + 2));
    }
}
