package dev.homeward.solver.internal.fault;

import dev.homeward.solver.Finding;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.Found;
import dev.homeward.solver.internal.graph.Body;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.graph.Stretch;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** The findings of what has no place in the map, and is unlikely to get one. */
final class Unplaced {
    private Unplaced() {}

    static List<Found> findings(PoseGraph graph, List<String> landmarks) {
        List<Found> findings = new ArrayList<>();
        if (!landmarks.isEmpty()) {
            findings.add(Found.of(
                            Finding.Kind.UNPLACED,
                            (landmarks.size() == 1 ? "1 landmark has" : landmarks.size() + " landmarks have")
                                    + " no place yet, such as '" + landmarks.get(0)
                                    + "': the bearings do not cross, or the ranges leave a mirror image. Such sightings are not used until one place clearly wins. See it from another side, or send its 'survey'.")
                    .ofLandmark(landmarks.get(0)));
        }
        List<PoseId> starts = untiedPast(graph);
        if (!starts.isEmpty()) {
            findings.add(Found.of(
                            Finding.Kind.UNPLACED,
                            (starts.size() == 1 ? "1 earlier stretch is" : starts.size() + " earlier stretches are")
                                    + " untied, starting at "
                                    + starts.stream()
                                            .limit(Series.FEWEST)
                                            .map(PoseId::toString)
                                            .collect(Collectors.joining(", "))
                                    + (starts.size() > Series.FEWEST ? " and others" : "")
                                    + ": too little links those poses to the map's frame, so their place rests on a guess.")
                    .ofRobot(starts.get(0).robot()));
        }
        return findings;
    }

    /** Where the untied stretches start that no robot is driving on. */
    private static List<PoseId> untiedPast(PoseGraph graph) {
        Set<Body> driven = new HashSet<>();
        for (int robot : graph.census().robotsWithUntiedPoses()) {
            if (!graph.roster().get(robot).isAbsent()) {
                driven.add(graph.stretches().body(graph.roster().get(robot).newest()));
            }
        }
        return graph.stretches().all().stream()
                .filter(stretch -> stretch.body() != null && !driven.contains(stretch.body()))
                .map(Stretch::start)
                .toList();
    }
}
