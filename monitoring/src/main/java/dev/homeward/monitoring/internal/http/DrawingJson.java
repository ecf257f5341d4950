package dev.homeward.monitoring.internal.http;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.homeward.monitoring.internal.meters.Labels;
import dev.homeward.publisher.internal.json.MapItems;
import dev.homeward.solver.LandmarkEstimate;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.MapView;
import dev.homeward.solver.internal.MapView.Node;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.util.List;
import java.util.function.Predicate;

/**
 * A {@link Drawing} as the dashboard gets it: columns of whole millimetres, and lines as pairs of indices. That is a
 * fifth of the size of the poses as objects. Its other half is {@code Drawing} in api.js.
 */
final class DrawingJson {
    private static final int LISTED_DISCOUNTS = 50;

    private final MapView view;
    private final Drawing drawing;

    private DrawingJson(MapView view) {
        this.view = view;
        drawing = new Drawing(view);
    }

    static Buffer of(MapView view) {
        return Json.object(new DrawingJson(view)::write);
    }

    private void write(JsonGenerator json) throws IOException {
        Json.objects(json, "robots", drawing.robots, DrawingJson::writeRobot);
        Json.objects(json, "landmarks", view.landmarks(), DrawingJson::writeLandmark);
        Json.numbers(json, "x", drawing.points, point -> millimetres(point.x()));
        Json.numbers(json, "y", drawing.points, point -> millimetres(point.y()));
        Json.numbers(json, "odometry_x", drawing.odometry, pose -> millimetres(pose.x()));
        Json.numbers(json, "odometry_y", drawing.odometry, pose -> millimetres(pose.y()));
        writeIndices(json, "stretch_starts", Node::startsStretch);
        writeIndices(json, "fixed", Node::fixed);
        writeIndices(json, "kept", Node::kept);
        writeIndices(json, "window", Node::inWindow);
        writeLines(json, "homing", trusted(Link.Kind.HOMING));
        writeLines(json, "closures", trusted(Link.Kind.CLOSURE));
        writeLines(json, "sightings", trusted(Link.Kind.SIGHTING));
        writeLines(json, "priors", trusted(Link.Kind.PRIOR));
        writeLines(json, "discounted", Link::discounted);
        Json.objects(json, "ellipses", drawing.ellipses, DrawingJson::writeEllipse);
        List<Link> discounted = view.links().stream().filter(Link::discounted).toList();
        List<Link> newest = discounted.subList(Math.max(0, discounted.size() - LISTED_DISCOUNTS), discounted.size());
        json.writeNumberField("discounted_total", discounted.size());
        Json.objects(json, "newest_discounted", newest, DrawingJson::writeDiscount);
        Json.strings(json, "untied", view.untiedRobots());
        Json.objects(json, "findings", view.findings(), MapItems::finding);
        Json.strings(json, "warnings", view.warnings());
    }

    private static void writeRobot(JsonGenerator json, List<Node> poses) throws IOException {
        PoseEstimate newest = poses.get(poses.size() - 1).estimate();
        json.writeStringField("name", newest.robot());
        json.writeNumberField("poses", poses.size());
        Json.number(json, "theta", newest.theta());
    }

    private static void writeLandmark(JsonGenerator json, MapView.Landmark landmark) throws IOException {
        LandmarkEstimate estimate = landmark.estimate();
        json.writeStringField("name", estimate.landmark());
        Json.number(json, "theta", estimate.theta().orElse(Double.NaN));
        json.writeBooleanField("fixed", landmark.fixed());
    }

    private static void writeEllipse(JsonGenerator json, Drawing.Ellipse ellipse) throws IOException {
        json.writeNumberField("point", ellipse.point());
        Json.number(json, "major", millimetres(ellipse.major()));
        Json.number(json, "minor", millimetres(ellipse.minor()));
        json.writeNumberField("angle", (float) ellipse.angle());
    }

    /** Ids go as text, because JavaScript's numbers cannot hold 64 bits. */
    private static void writeDiscount(JsonGenerator json, Link link) throws IOException {
        json.writeStringField("kind", Labels.of(link.kind()));
        json.writeStringField("from_robot", link.from().robot());
        json.writeStringField("from", Long.toString(link.from().id()));
        if (link.to() instanceof Link.ToPose pose) {
            json.writeStringField("to_robot", pose.id().robot());
            json.writeStringField("to", Long.toString(pose.id().id()));
        } else if (link.to() instanceof Link.ToLandmark landmark) {
            json.writeStringField("to", landmark.landmark());
        } else {
            json.writeStringField("to", link.to() instanceof Link.ToPlace ? "position" : "heading");
        }
        Json.number(json, "weight", link.weight());
    }

    private void writeIndices(JsonGenerator json, String name, Predicate<Node> wanted) throws IOException {
        json.writeArrayFieldStart(name);
        for (int i = 0; i < drawing.poses.size(); i++) {
            if (wanted.test(drawing.poses.get(i))) {
                json.writeNumber(i);
            }
        }
        json.writeEndArray();
    }

    private void writeLines(JsonGenerator json, String name, Predicate<Link> wanted) throws IOException {
        json.writeArrayFieldStart(name);
        for (Drawing.Line line : drawing.lines) {
            if (wanted.test(line.link())) {
                json.writeNumber(line.from());
                json.writeNumber(line.to());
            }
        }
        json.writeEndArray();
    }

    private static Predicate<Link> trusted(Link.Kind kind) {
        return link -> link.kind() == kind && !link.discounted();
    }

    private static double millimetres(double metres) {
        return Math.rint(metres * 1e3);
    }
}
