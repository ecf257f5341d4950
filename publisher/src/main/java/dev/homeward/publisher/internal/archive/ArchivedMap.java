package dev.homeward.publisher.internal.archive;

import dev.homeward.publisher.internal.archive.PoseRows.Flag;
import dev.homeward.solver.Event;
import dev.homeward.solver.FullUpdate;
import dev.homeward.solver.LandmarkEstimate;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.EventOutline;
import dev.homeward.solver.internal.Gap;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.MapView;
import java.io.IOException;
import java.util.Collection;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One map from its first event to its end. A name that is used again after {@code end} makes another. */
public final class ArchivedMap {
    /** The lists of measurements. A measurement may be in several. */
    public enum Listing {
        /** Odometry and closures. */
        MOTIONS(true),
        /** Sightings of dx and dy. */
        OFFSETS(true),
        /** The other sightings, with the bearing as x and the distance as y. What is not given has an unknown variance. */
        POLAR(true),
        /** Each ends at the place that it gives, or at its own pose if it gives none. */
        PRIORS(true),
        /** Homing and closures. */
        LINKS(false),
        DISCOUNTED(false);

        private final boolean hasValues;

        Listing(boolean hasValues) {
            this.hasValues = hasValues;
        }
    }

    /** In m and rad. What is held still moves by no more than rounding. */
    private static final double STILL = 1e-9;

    private final String name;
    private final PoseRows poses;
    private final Map<String, Track> tracks = new LinkedHashMap<>();
    private final Landmarks landmarks;
    private final Track priorPlaces;
    private final Map<Listing, Measurements> lists = new EnumMap<>(Listing.class);
    private final EventArchiver events;

    /** By number, the newest motion of each frame that has moved. */
    private final Map<Integer, Pose2> frames = new HashMap<>();

    private boolean resumed;

    /** The map's first pose, which holds it in place unless something else gives it a frame. */
    private @Nullable ArchivedPose origin;

    private Pose2 originPutAt = Pose2.ORIGIN;

    ArchivedMap(String name, PoseRows poses, Rows withValues, Rows endsOnly) {
        this.name = name;
        this.poses = poses;
        landmarks = new Landmarks(poses);
        priorPlaces = new Track("", poses);
        for (Listing list : Listing.values()) {
            lists.put(list, new Measurements(list.hasValues ? withValues : endsOnly, poses, landmarks::isWithoutPlace));
        }
        events = new EventArchiver(this, poses);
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

    public Landmarks landmarks() {
        return landmarks;
    }

    public Measurements list(Listing listing) {
        return Objects.requireNonNull(lists.get(listing));
    }

    /** Of the measurements a view has only the ends, so they can be drawn, but not written to a graph file. */
    void resume(MapView view) throws IOException {
        resumed = true;
        frames.putAll(view.frames());
        Map<String, ArchivedPose> newest = new HashMap<>();
        for (MapView.Node node : view.poses()) {
            PoseEstimate estimate = node.estimate();
            ArchivedPose pose = create(estimate);
            poses.rows.setDoubles(pose.row(), PoseRows.TIME, estimate.time().orElse(Double.NaN));
            pose.set(PoseRows.LATEST, placeOf(estimate));
            pose.set(PoseRows.LIVE, placeOf(estimate));
            pose.set(PoseRows.DEAD_RECKONED, node.deadReckoned());
            pose.set(Flag.FIXED, node.fixed());
            pose.set(Flag.KEPT, node.kept());
            pose.setCovariance(node.covariance());
            ArchivedPose previous = newest.put(estimate.robot(), pose);
            if (previous != null && !node.startsStretch()) {
                poses.rows.set(pose.row(), PoseRows.PREDECESSOR, previous.row());
            }
        }
        for (MapView.Landmark landmark : view.landmarks()) {
            landmarks.resume(landmark);
        }
        for (Link link : view.links()) {
            if (link.kind() != Link.Kind.ODOMETRY && link.to() instanceof Link.ToPose to && holdsEndsOf(link)) {
                list(Listing.LINKS).add(pose(link.from()), pose(to.id()));
            }
        }
    }

    /** False only for a pose that had retired before the map's checkpoint. */
    private boolean holds(PoseId id) {
        Track track = tracks.get(id.robot());
        return track != null && track.has(id.id());
    }

    private boolean holdsEndsOf(Link link) {
        return holds(link.from()) && !(link.to() instanceof Link.ToPose to && !holds(to.id()));
    }

    private ArchivedPose create(PoseEstimate pose) throws IOException {
        ArchivedPose created = tracks.computeIfAbsent(pose.robot(), robot -> new Track(robot, poses))
                .create(pose.id());
        if (origin == null) {
            origin = created;
            originPutAt = placeOf(pose);
            created.set(Flag.FIXED, true);
        }
        return created;
    }

    /** A pose event has said where the pose is. */
    void declare(Event.Pose event) {
        ArchivedPose pose = pose(event.id());
        pose.set(Flag.DECLARED, true);
        pose.set(Flag.FIXED, pose.fixed() || event.fixed());
        if (origin != null && pose.row() == origin.row()) {
            originPutAt = event.at();
        }
    }

    void add(BatchReport report) throws IOException {
        int firstNewRow = poses.rows.size();
        for (PoseEstimate pose : report.deadReckoned()) {
            create(pose).set(PoseRows.DEAD_RECKONED, placeOf(pose));
        }
        frames.putAll(report.frames().moved());
        FullUpdate full = report.full();
        for (PoseEstimate estimate : full.update().poses()) {
            PoseId id = new PoseId(estimate.robot(), estimate.id());
            ArchivedPose pose = pose(id);
            poses.rows.setDoubles(pose.row(), PoseRows.TIME, estimate.time().orElse(Double.NaN));
            pose.set(PoseRows.LATEST, placeOf(estimate));
            if (pose.row() >= firstNewRow) {
                pose.set(PoseRows.LIVE, placeOf(estimate));
            }
            pose.setCovariance(full.covariances().get(id));
            pose.setFrame(
                    full.retired().contains(id) ? report.frames().ofRetired().getOrDefault(id, 0) : Rows.NONE);
        }
        for (Event event : report.applied()) {
            if (!resumed || EventOutline.of(event).poses().stream().allMatch(this::holds)) {
                event.accept(events);
            }
        }
        for (LandmarkEstimate landmark : full.landmarks()) {
            landmarks.publish(landmark);
        }
        report.gaps().forEach(this::keepOpen);
    }

    /** The odometry by which a robot came back from a retired pose was applied, but it joins nothing. */
    private void keepOpen(Gap gap) {
        ArchivedPose resumedAt = pose(new PoseId(gap.robot(), gap.resumedAt()));
        ArchivedPose before = resumedAt.predecessor();
        if (before != null && before.id() == gap.after() && before.frame() != Rows.NONE) {
            poses.rows.set(resumedAt.row(), PoseRows.PREDECESSOR, Rows.NONE);
        }
    }

    public void addDiscounted(Link link) throws IOException {
        if (!holdsEndsOf(link)) {
            return;
        }
        ArchivedPose from = pose(link.from());
        ArchivedPose to = from;
        if (link.to() instanceof Link.ToPose pose) {
            to = pose(pose.id());
        } else if (link.to() instanceof Link.ToLandmark landmark) {
            to = landmarks.reported(landmark.landmark());
        } else if (link.to() instanceof Link.ToPlace place) {
            to = priorPlace(new Pose2(place.x(), place.y(), 0));
        }
        list(Listing.DISCOUNTED).add(from, to);
    }

    /**
     * Settles what only the map's end shows: where its final poses lie, whether its first pose has held it in place, and so
     * in which frame dead reckoning belongs.
     */
    public void end() throws IOException {
        if (origin == null) {
            return;
        }
        if (!frames.isEmpty()) {
            for (Track track : tracks.values()) {
                track.follow(frames);
            }
        }
        Pose2 shift = originPutAt.between(origin.latest());
        boolean held = Math.abs(shift.x()) + Math.abs(shift.y()) + Math.abs(shift.theta()) < STILL;
        origin.set(Flag.FIXED, origin.fixed() && held);
        for (Track track : tracks.values()) {
            ArchivedPose start = track.byAge().iterator().next();
            if (!held || !(start.is(Flag.DECLARED) || start.fixed())) {
                track.moveDeadReckoningToCorrectedStarts();
            }
        }
    }

    ArchivedPose pose(PoseId id) {
        return Objects.requireNonNull(tracks.get(id.robot())).pose(id.id());
    }

    ArchivedPose priorPlace(Pose2 at) throws IOException {
        ArchivedPose place = priorPlaces.create(priorPlaces.size());
        place.set(PoseRows.LATEST, at);
        return place;
    }

    private static Pose2 placeOf(PoseEstimate pose) {
        return new Pose2(pose.x(), pose.y(), pose.theta());
    }
}
