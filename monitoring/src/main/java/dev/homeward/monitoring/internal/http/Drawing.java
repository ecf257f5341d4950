package dev.homeward.monitoring.internal.http;

import dev.homeward.solver.LandmarkEstimate;
import dev.homeward.solver.Marginal;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.MapView;
import dev.homeward.solver.internal.MapView.Node;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A map's geometry as numbered points: each robot's poses in one run, then the landmarks, then the places that priors
 * give. So every measurement is a line between two points.
 */
final class Drawing {
    /** The radius, in standard deviations, that holds 95 % of a normal distribution in the plane. */
    private static final double CONFIDENCE_RADIUS = 2.4477;

    /** Along the trajectories; more would hide them. The newest and the kept poses have theirs besides. */
    private static final int MOST_ELLIPSES = 100;

    record Point(double x, double y) {}

    record Line(Link link, int from, int to) {}

    /** {@code major} and {@code minor} are half axes, and {@code angle} is the direction of the first. */
    record Ellipse(int point, double major, double minor, double angle) {}

    final List<List<Node>> robots;
    final List<Node> poses = new ArrayList<>();
    final List<Point> points = new ArrayList<>();
    final List<Pose2> odometry = new ArrayList<>();
    final List<Line> lines = new ArrayList<>();
    final List<Ellipse> ellipses = new ArrayList<>();

    private final Map<Link.Target, Integer> indices = new HashMap<>();

    Drawing(MapView view) {
        Map<String, List<Node>> byRobot = new LinkedHashMap<>();
        for (Node node : view.poses()) {
            byRobot.computeIfAbsent(node.estimate().robot(), robot -> new ArrayList<>())
                    .add(node);
        }
        robots = List.copyOf(byRobot.values());
        // A power of two, counted in ids, so that the same poses keep their ellipses as the map grows.
        int stride = 2 * Math.max(1, Integer.highestOneBit(view.poses().size() / MOST_ELLIPSES));
        for (List<Node> run : robots) {
            addPoses(run, stride);
            addOdometry(run);
        }
        for (MapView.Landmark landmark : view.landmarks()) {
            LandmarkEstimate at = landmark.estimate();
            addEllipse(
                    add(new Link.ToLandmark(at.landmark()), at.x(), at.y()),
                    at.covariance().orElse(null));
        }
        view.links().forEach(this::addLine);
    }

    private void addPoses(List<Node> run, int stride) {
        poses.addAll(run);
        for (int i = 0; i < run.size(); i++) {
            Node node = run.get(i);
            PoseEstimate at = node.estimate();
            int point = add(new Link.ToPose(new PoseId(at.robot(), at.id())), at.x(), at.y());
            if (i == run.size() - 1 || node.kept() || at.id() % stride == 0) {
                addEllipse(point, node.covariance());
            }
        }
    }

    /** Each stretch from its corrected start: its own may lie in another frame, or have drifted for months. */
    private void addOdometry(List<Node> run) {
        Node start = run.get(0);
        for (Node node : run) {
            start = node.startsStretch() ? node : start;
            PoseEstimate at = start.estimate();
            Pose2 driven = start.deadReckoned().between(node.deadReckoned());
            odometry.add(new Pose2(at.x(), at.y(), at.theta()).compose(driven));
        }
    }

    private void addLine(Link link) {
        Integer from = indices.get(new Link.ToPose(link.from()));
        if (from == null) {
            return;
        }
        if (link.to() instanceof Link.ToPlace place) {
            add(place, place.x(), place.y());
        }
        Integer to = indices.get(link.to());
        if (to != null) {
            lines.add(new Line(link, from, to));
        }
    }

    private int add(Link.Target name, double x, double y) {
        indices.put(name, points.size());
        points.add(new Point(x, y));
        return points.size() - 1;
    }

    private void addEllipse(int point, @Nullable Marginal c) {
        if (c == null || !(c.xx() + c.yy() > 0 && Math.max(c.xx(), c.yy()) < Marginal.UNKNOWN)) {
            return;
        }
        double mean = (c.xx() + c.yy()) / 2;
        double spread = Math.hypot((c.xx() - c.yy()) / 2, c.xy());
        ellipses.add(new Ellipse(
                point,
                CONFIDENCE_RADIUS * Math.sqrt(mean + spread),
                CONFIDENCE_RADIUS * Math.sqrt(Math.max(0, mean - spread)),
                Math.atan2(2 * c.xy(), c.xx() - c.yy()) / 2));
    }
}
