package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.MapView;
import dev.homeward.solver.internal.graph.Kind;
import dev.homeward.solver.internal.graph.PoseFlag;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.graph.PoseTable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Copies a graph into a {@link MapView}. */
final class MapViews {
    private MapViews() {}

    static MapView of(String map, long seq, PoseGraph graph) {
        PoseTable poses = graph.poses();
        List<MapView.Node> nodes = new ArrayList<>(graph.liveCount());
        int[] newerPoses = new int[graph.robotCount()];
        for (int pose = poses.size() - 1; pose >= 0; pose--) {
            if (!poses.is(pose, PoseFlag.RETIRED)) {
                int previous = graph.topology().previous(pose);
                boolean startsStretch = previous == NONE
                        || poses.is(previous, PoseFlag.RETIRED)
                        || graph.odometryBetween(previous, pose) == NONE;
                boolean inWindow =
                        newerPoses[poses.robot(pose)]++ < graph.options().window();
                nodes.add(new MapView.Node(
                        graph.estimate(pose),
                        poses.deadReckoned(pose),
                        poses.is(pose, PoseFlag.FIXED),
                        startsStretch,
                        inWindow,
                        false,
                        null));
            }
        }
        Collections.reverse(nodes);
        List<Link> links = new ArrayList<>();
        for (int m = 0; m < graph.measurements().size(); m++) {
            if (graph.measurements().kind(m) != Kind.ODOMETRY) {
                links.add(graph.link(m));
            }
        }
        return new MapView(
                map,
                seq,
                Collections.unmodifiableList(nodes),
                Collections.unmodifiableList(links),
                List.of(),
                List.of(),
                List.of());
    }
}
