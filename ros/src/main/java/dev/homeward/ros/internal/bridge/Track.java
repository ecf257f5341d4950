package dev.homeward.ros.internal.bridge;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseEstimate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.TreeMap;

/** The robot's newest published poses. Final ones follow their frames. */
final class Track {
    private static final int MOST_POSES = 100_000;

    private record Published(PoseEstimate pose, OptionalInt frame) {}

    private final TreeMap<Long, Published> poses = new TreeMap<>();
    private final Map<Integer, Pose2> motions = new HashMap<>();

    /** Returns the pose in the map's present frame. Only a final pose has a {@code frame}. */
    PoseEstimate put(PoseEstimate pose, OptionalInt frame) {
        Published published = new Published(pose, frame);
        poses.put(pose.id(), published);
        if (poses.size() > MOST_POSES) {
            poses.pollFirstEntry();
        }
        return inPresentFrame(published);
    }

    void framesMoved(Map<Integer, Pose2> moved) {
        motions.putAll(moved);
    }

    boolean isEmpty() {
        return poses.isEmpty();
    }

    /** By id, in the map's present frame. */
    List<PoseEstimate> poses() {
        return poses.values().stream().map(this::inPresentFrame).toList();
    }

    void clear() {
        poses.clear();
        motions.clear();
    }

    private PoseEstimate inPresentFrame(Published published) {
        PoseEstimate pose = published.pose();
        Pose2 motion = published.frame().isEmpty()
                ? null
                : motions.get(published.frame().getAsInt());
        if (motion == null) {
            return pose;
        }
        Pose2 at = motion.compose(new Pose2(pose.x(), pose.y(), pose.theta()));
        return new PoseEstimate(pose.robot(), pose.id(), pose.time(), at.x(), at.y(), at.theta());
    }
}
