package dev.homeward.monitoring.internal.http;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.homeward.monitoring.internal.meters.Labels;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.MapView;
import dev.homeward.solver.internal.MapView.Node;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * A map as the dashboard draws it: columns of whole millimetres, each robot's poses in one run, and links as pairs of
 * indices. That is a fifth of the size of the poses as objects. Its other half is {@code Drawing} in api.js.
 */
final class DrawingJson {
    private static final int LISTED_DISCOUNTS = 50;

    private final Map<String, List<Node>> byRobot = new LinkedHashMap<>();
    private final List<Node> nodes = new ArrayList<>();
    private final Map<PoseId, Integer> indices = new HashMap<>();
    private final List<Link> links;

    private DrawingJson(MapView view) {
        links = view.links();
        for (Node node : view.poses()) {
            byRobot.computeIfAbsent(node.estimate().robot(), robot -> new ArrayList<>())
                    .add(node);
        }
        byRobot.values().forEach(nodes::addAll);
        for (Node node : nodes) {
            indices.put(new PoseId(node.estimate().robot(), node.estimate().id()), indices.size());
        }
    }

    static Buffer of(MapView view) {
        return Json.object(new DrawingJson(view)::write);
    }

    private void write(JsonGenerator json) throws IOException {
        Json.objects(json, "robots", List.copyOf(byRobot.values()), DrawingJson::writeRobot);
        Json.numbers(json, "x", nodes, node -> millimetres(node.estimate().x()));
        Json.numbers(json, "y", nodes, node -> millimetres(node.estimate().y()));
        Json.numbers(
                json,
                "odometry_x",
                nodes,
                node -> millimetres(node.deadReckoned().x()));
        Json.numbers(
                json,
                "odometry_y",
                nodes,
                node -> millimetres(node.deadReckoned().y()));
        writeIndices(json, "stretch_starts", Node::startsStretch);
        writeIndices(json, "fixed", Node::fixed);
        writeIndices(json, "window", Node::inWindow);
        writeLinks(json, "homing", link -> link.kind() == Link.Kind.HOMING && !link.discounted());
        writeLinks(json, "closures", link -> link.kind() == Link.Kind.CLOSURE && !link.discounted());
        writeLinks(json, "discounted", Link::discounted);
        List<Link> discounted = links.stream().filter(Link::discounted).toList();
        List<Link> newest = discounted.subList(Math.max(0, discounted.size() - LISTED_DISCOUNTS), discounted.size());
        Json.objects(json, "newest_discounted", newest, DrawingJson::writeDiscount);
    }

    private static void writeRobot(JsonGenerator json, List<Node> poses) throws IOException {
        PoseEstimate newest = poses.get(poses.size() - 1).estimate();
        json.writeStringField("name", newest.robot());
        json.writeNumberField("poses", poses.size());
        Json.number(json, "theta", newest.theta());
    }

    /** Ids go as text, because JavaScript's numbers cannot hold 64 bits. */
    private static void writeDiscount(JsonGenerator json, Link link) throws IOException {
        json.writeStringField("kind", Labels.of(link.kind()));
        json.writeStringField("from_robot", link.from().robot());
        json.writeStringField("from", Long.toString(link.from().id()));
        json.writeStringField("to_robot", ((Link.ToPose) link.to()).id().robot());
        json.writeStringField("to", Long.toString(((Link.ToPose) link.to()).id().id()));
        Json.number(json, "weight", link.weight());
    }

    private void writeIndices(JsonGenerator json, String name, Predicate<Node> wanted) throws IOException {
        json.writeArrayFieldStart(name);
        for (int i = 0; i < nodes.size(); i++) {
            if (wanted.test(nodes.get(i))) {
                json.writeNumber(i);
            }
        }
        json.writeEndArray();
    }

    private void writeLinks(JsonGenerator json, String name, Predicate<Link> wanted) throws IOException {
        json.writeArrayFieldStart(name);
        for (Link link : links) {
            if (wanted.test(link)) {
                writeEnds(json, link);
            }
        }
        json.writeEndArray();
    }

    private void writeEnds(JsonGenerator json, Link link) throws IOException {
        Integer from = indices.get(link.from());
        Integer to = indices.get(((Link.ToPose) link.to()).id());
        if (from != null && to != null) {
            json.writeNumber(from);
            json.writeNumber(to);
        }
    }

    private static double millimetres(double metres) {
        return Math.rint(metres * 1e3);
    }
}
