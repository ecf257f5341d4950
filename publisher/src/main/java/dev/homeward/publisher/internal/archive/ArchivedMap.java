package dev.homeward.publisher.internal.archive;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.Link;
import java.io.IOException;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

/** One map from its first event to its end. A name that is used again after {@code end} makes another. */
public final class ArchivedMap {
    /** Odometry or a closure. */
    public record Motion(ArchivedPose from, ArchivedPose to, Pose2 measured, Covariance covariance) {}

    /** The two ends of a homing or closure measurement. */
    public record Tie(ArchivedPose from, ArchivedPose to) {}

    private static final int FROM = 1;
    private static final int TO = 2;
    private static final int MEASURED = 3;
    private static final int COVARIANCE = 6;
    static final int TIE_WIDTH = TO + 1;
    static final int MOTION_WIDTH = COVARIANCE + 6;

    private final String name;
    private final PoseRows poses;
    private final Rows motionRows;
    private final Rows tieRows;
    private final Map<String, Track> tracks = new LinkedHashMap<>();
    private final Chain motions;
    private final Chain ties;
    private final Chain discounted;

    ArchivedMap(String name, PoseRows poses, Rows motionRows, Rows tieRows) {
        this.name = name;
        this.poses = poses;
        this.motionRows = motionRows;
        this.tieRows = tieRows;
        motions = new Chain(motionRows);
        ties = new Chain(tieRows);
        discounted = new Chain(tieRows);
    }

    public String name() {
        return name;
    }

    /** In the order in which the robots appeared. */
    public Collection<Track> tracks() {
        return tracks.values();
    }

    public int poseCount() {
        return tracks.values().stream().mapToInt(Track::size).sum();
    }

    public Iterable<Motion> motions() {
        return motions.view(this::motion);
    }

    /** All of them, the discounted ones too. */
    public Iterable<Tie> ties() {
        return ties.view(this::tie);
    }

    public int tieCount() {
        return ties.size();
    }

    public Iterable<Tie> discounted() {
        return discounted.view(this::tie);
    }

    public int discountedCount() {
        return discounted.size();
    }

    void add(BatchReport report) throws IOException {
        int firstNewRow = poses.rows.size();
        for (PoseEstimate pose : report.deadReckoned()) {
            boolean first = tracks.isEmpty();
            int row = tracks.computeIfAbsent(pose.robot(), this::newTrack).create(pose);
            poses.rows.set(row, PoseRows.FIXED, first ? 1 : 0);
        }
        for (PoseEstimate pose : report.update().poses()) {
            int row = row(new PoseId(pose.robot(), pose.id()));
            poses.rows.setDoubles(row, PoseRows.TIME, pose.time().orElse(Double.NaN));
            poses.rows.setDoubles(row, PoseRows.LATEST, pose.x(), pose.y(), pose.theta());
            if (row >= firstNewRow) {
                poses.rows.setDoubles(row, PoseRows.LIVE, pose.x(), pose.y(), pose.theta());
            }
        }
        for (Event event : report.applied()) {
            add(event);
        }
    }

    void addDiscounted(Link link) throws IOException {
        append(discounted, tieRows, row(link.from()), row(((Link.ToPose) link.to()).id()));
    }

    private void add(Event event) throws IOException {
        if (event instanceof Event.Odometry odometry) {
            int from = row(new PoseId(odometry.robot(), odometry.from()));
            int to = row(new PoseId(odometry.robot(), odometry.to()));
            addMotion(from, to, odometry.motion(), odometry.covariance());
            if (poses.rows.get(Math.max(from, to), PoseRows.PREDECESSOR) == Rows.NONE) {
                poses.rows.set(Math.max(from, to), PoseRows.PREDECESSOR, Math.min(from, to));
            }
        } else if (event instanceof Event.Closure closure) {
            addMotion(row(closure.from()), row(closure.to()), closure.motion(), closure.covariance());
            append(ties, tieRows, row(closure.from()), row(closure.to()));
        } else if (event instanceof Event.Homing homing) {
            append(ties, tieRows, row(homing.from()), row(homing.to()));
        } else if (event instanceof Event.Pose pose && pose.fixed()) {
            poses.rows.set(row(pose.id()), PoseRows.FIXED, 1);
        }
    }

    private void addMotion(int from, int to, Pose2 measured, Covariance c) throws IOException {
        int row = append(motions, motionRows, from, to);
        motionRows.setDoubles(row, MEASURED, measured.x(), measured.y(), measured.theta());
        motionRows.setDoubles(row, COVARIANCE, c.xx(), c.xy(), c.xt(), c.yy(), c.yt(), c.tt());
    }

    private static int append(Chain chain, Rows rows, int from, int to) throws IOException {
        int row = rows.add();
        rows.set(row, FROM, from);
        rows.set(row, TO, to);
        chain.append(row);
        return row;
    }

    private Motion motion(int row) {
        double[] v = new double[MOTION_WIDTH - MEASURED];
        for (int i = 0; i < v.length; i++) {
            v[i] = motionRows.getDouble(row, MEASURED + i);
        }
        return new Motion(
                end(motionRows, row, FROM),
                end(motionRows, row, TO),
                new Pose2(v[0], v[1], v[2]),
                new Covariance(v[3], v[4], v[5], v[6], v[7], v[8]));
    }

    private Tie tie(int row) {
        return new Tie(end(tieRows, row, FROM), end(tieRows, row, TO));
    }

    private ArchivedPose end(Rows rows, int row, int column) {
        return new ArchivedPose(poses, (int) rows.get(row, column));
    }

    private Track newTrack(String robot) {
        Track track = new Track(robot, poses.tracks.size(), poses);
        poses.tracks.add(track);
        return track;
    }

    private int row(PoseId pose) {
        return Objects.requireNonNull(tracks.get(pose.robot())).row(pose.id());
    }
}
