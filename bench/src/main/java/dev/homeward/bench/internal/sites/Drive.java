package dev.homeward.bench.internal.sites;

import dev.homeward.simulator.internal.RandomSite;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.FullUpdate;
import dev.homeward.solver.LandmarkEstimate;
import dev.homeward.solver.Marginal;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.Envelope;
import dev.homeward.solver.internal.Geometry;
import dev.homeward.solver.internal.MapDriver;
import dev.homeward.solver.internal.MapEngine;
import dev.homeward.solver.internal.Workspace;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One run of a site through an estimator, as a consumer of its updates sees it. */
final class Drive {
    /** One batch in so many is followed by a restart, if there are any. */
    private static final int BATCHES_PER_RESTART = 40;

    /**
     * A pose or a landmark as it was published.
     *
     * @param sigma the root of the summed variances of x and y; NaN if it came without them
     * @param inWorld whether anything had told the map of the world's frame
     * @param frame of a final pose, and else −1
     */
    record Place(Pose2 at, double sigma, boolean tied, boolean inWorld, int frame) {}

    final List<BatchReport> reports = new ArrayList<>();

    /** Every publication of every pose. */
    final List<Map.Entry<PoseId, Place>> published = new ArrayList<>();

    final Map<PoseId, Place> poses = new LinkedHashMap<>();
    final Map<String, Place> landmarks = new LinkedHashMap<>();
    final Map<Integer, Pose2> frames = new HashMap<>();
    private final Workspace workspace = new Workspace();
    private final @Nullable Random restarts;
    private MapEngine engine;
    private boolean inWorld;
    private boolean assumed;

    Drive(List<Event> events, EstimatorOptions options, int batch, @Nullable Random restarts) {
        this.restarts = restarts;
        engine = MapDriver.create("site", options, workspace).engine();
        for (Event event : events) {
            if (engine.newPosesInBatch() >= batch && engine.wouldCreatePose(event)) {
                close();
            }
            engine.accept(event, Envelope.NONE);
        }
        engine.finish();
        close();
    }

    private void close() {
        BatchReport report = engine.closeBatch();
        for (Event event : report.applied()) {
            assumed |= !inWorld && event instanceof Event.Odometry;
            inWorld |= event instanceof Event.Prior
                    || event instanceof Event.Survey
                    || (event instanceof Event.Pose pose
                            && (pose.fixed() || pose.id().equals(firstPose(report))));
        }
        reports.add(report);
        FullUpdate full = report.full();
        Set<String> untied = new HashSet<>(full.untiedRobots());
        for (PoseEstimate pose : full.update().poses()) {
            PoseId id = new PoseId(pose.robot(), pose.id());
            Place place = new Place(
                    new Pose2(pose.x(), pose.y(), pose.theta()),
                    sigma(full.covariances().get(id)),
                    !untied.contains(pose.robot()),
                    inWorld,
                    full.retired().contains(id) ? report.frames().ofRetired().getOrDefault(id, 0) : -1);
            poses.put(id, place);
            published.add(Map.entry(id, place));
        }
        for (LandmarkEstimate landmark : full.landmarks()) {
            Pose2 at = new Pose2(landmark.x(), landmark.y(), landmark.theta().orElse(0));
            landmarks.put(
                    landmark.landmark(),
                    new Place(at, sigma(landmark.covariance().orElse(null)), true, inWorld, -1));
        }
        frames.putAll(report.frames().moved());
        if (restarts != null && restarts.nextInt(BATCHES_PER_RESTART) == 0) {
            engine = MapDriver.restore("site", engine.snapshot(), workspace).engine();
        }
    }

    /** The pose that the map began with, or null if it has none yet. */
    @Nullable
    PoseId firstPose(BatchReport latest) {
        return Stream.concat(reports.stream(), Stream.of(latest))
                .flatMap(report -> report.deadReckoned().stream())
                .map(pose -> new PoseId(pose.robot(), pose.id()))
                .findFirst()
                .orElse(null);
    }

    BatchReport last() {
        return reports.get(reports.size() - 1);
    }

    boolean beganWithoutFrame() {
        return assumed;
    }

    boolean isInWorld() {
        return inWorld;
    }

    /** In the map's last frame. */
    Pose2 present(Place place) {
        return frames.getOrDefault(place.frame(), Pose2.ORIGIN).compose(place.at());
    }

    private static double sigma(@Nullable Marginal covariance) {
        return covariance == null ? Double.NaN : Math.sqrt(covariance.xx() + covariance.yy());
    }

    /** The root mean square over these poses. */
    double error(RandomSite site, List<PoseId> judged) {
        Pose2 origin = isInWorld() ? Pose2.ORIGIN : site.poses().getOrDefault(firstPose(last()), Pose2.ORIGIN);
        return Math.sqrt(judged.stream()
                .filter(poses::containsKey)
                .mapToDouble(id -> Math.pow(
                        Geometry.distance(
                                present(Objects.requireNonNull(poses.get(id))),
                                origin.between(
                                        Objects.requireNonNull(site.poses().get(id)))),
                        2))
                .average()
                .orElse(0));
    }

    List<PoseId> tiedPoses() {
        return poses.keySet().stream()
                .filter(id -> !last().full().untiedRobots().contains(id.robot()))
                .toList();
    }
}
