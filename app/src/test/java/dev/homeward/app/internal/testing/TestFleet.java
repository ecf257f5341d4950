package dev.homeward.app.internal.testing;

import dev.homeward.simulator.internal.Scenarios;
import dev.homeward.simulator.internal.Simulation;
import dev.homeward.simulator.internal.Step;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.Envelope;
import dev.homeward.solver.internal.MapDriver;
import dev.homeward.solver.internal.MapEngine;
import dev.homeward.solver.internal.MapEvent;
import dev.homeward.solver.internal.Workspace;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Events for the pipeline's tests, and what should become of them. */
public final class TestFleet {
    private TestFleet() {}

    /** Of one cleaning robot in a map of this name. */
    public static List<MapEvent> events(String map, int poses) {
        return all(Scenarios.fleet(1, 1, poses, 0, map.hashCode())).stream()
                .map(event -> new MapEvent(map, event.event()))
                .toList();
    }

    public static List<MapEvent> all(Simulation simulation) {
        List<MapEvent> events = new ArrayList<>();
        for (Step step = simulation.next(); step != null; step = simulation.next()) {
            events.addAll(step.events());
        }
        return events;
    }

    public static MapEvent flush(String map) {
        return new MapEvent(map, new Event.Flush());
    }

    public static MapEvent end(String map) {
        return new MapEvent(map, new Event.End());
    }

    public static List<MapEvent> flushed(List<MapEvent> ofOneMap) {
        return Stream.concat(ofOneMap.stream(), Stream.of(flush(ofOneMap.get(0).map())))
                .toList();
    }

    /** The flushed result of one map's events, without Kafka. */
    public static Map<PoseId, PoseEstimate> optimum(List<MapEvent> ofOneMap) {
        MapEngine engine = MapDriver.forWholeFile("map", EstimatorOptions.defaults(), new Workspace())
                .engine();
        ofOneMap.stream()
                .filter(event -> !(event.event() instanceof Event.Flush))
                .forEach(event -> engine.accept(event.event(), Envelope.NONE));
        engine.finish();
        Map<PoseId, PoseEstimate> poses = new HashMap<>();
        engine.closeBatch().update().poses().forEach(pose -> poses.put(new PoseId(pose.robot(), pose.id()), pose));
        return poses;
    }

    /** The root mean square distance over the reference's poses; infinite if one is missing. */
    public static double error(Map<PoseId, PoseEstimate> actual, Map<PoseId, PoseEstimate> reference) {
        double sum = 0;
        for (Map.Entry<PoseId, PoseEstimate> wanted : reference.entrySet()) {
            PoseEstimate pose = actual.get(wanted.getKey());
            if (pose == null) {
                return Double.POSITIVE_INFINITY;
            }
            sum += Math.pow(
                    Math.hypot(
                            pose.x() - wanted.getValue().x(),
                            pose.y() - wanted.getValue().y()),
                    2);
        }
        return Math.sqrt(sum / reference.size());
    }
}
