package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.MapView;
import dev.homeward.solver.internal.factor.OdometryFactor;
import dev.homeward.solver.internal.graph.Flag;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.graph.VariableTable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Copies a graph into a {@link MapView}. */
final class MapViews {
    private MapViews() {}

    static MapView of(String map, long seq, PoseGraph graph) {
        VariableTable variables = graph.variables();
        List<MapView.Node> nodes = new ArrayList<>(graph.liveCount());
        int[] newerPoses = new int[graph.robotCount()];
        for (int pose = variables.size() - 1; pose >= 0; pose--) {
            if (!variables.is(pose, Flag.RETIRED)) {
                int previous = graph.topology().previous(pose);
                boolean startsStretch = previous == NONE
                        || variables.is(previous, Flag.RETIRED)
                        || graph.odometryBetween(previous, pose) == NONE;
                boolean inWindow =
                        newerPoses[variables.robot(pose)]++ < graph.options().window();
                nodes.add(new MapView.Node(
                        graph.estimate(pose),
                        variables.deadReckoned(pose),
                        variables.is(pose, Flag.FIXED),
                        startsStretch,
                        inWindow,
                        false,
                        null));
            }
        }
        Collections.reverse(nodes);
        List<Link> links = new ArrayList<>();
        for (int m = 0; m < graph.measurements().size(); m++) {
            if (!graph.measurements().is(m, OdometryFactor.KIND)) {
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
