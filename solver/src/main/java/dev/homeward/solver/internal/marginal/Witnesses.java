package dev.homeward.solver.internal.marginal;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.internal.factor.Kind;
import dev.homeward.solver.internal.graph.Body;
import dev.homeward.solver.internal.graph.Flag;
import dev.homeward.solver.internal.graph.MeasurementTable;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.graph.Stretch;
import dev.homeward.solver.internal.graph.VariableTable;
import dev.homeward.solver.internal.newton.Row;
import dev.homeward.solver.internal.placement.RigidFit;
import dev.homeward.solver.internal.sparse.IntList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/**
 * The retired variables that a sweep leaves in the map, because no summary could stand for them:
 *
 * <ul>
 *   <li>The poses of each landmark's first sightings, which give it a frame nearby. Between two points a summary is a
 *       mere distance, and all sideways forces would go through the map's one tie to the world, and turn it.
 *   <li>The poses of its last discounted sightings, which later ones may prove to show a second place.
 *   <li>The ends of links between a body and the rest. Linearised where a guess has put it, they would tie it there.
 *   <li>The anchors, by which guesses hold and final poses follow.
 * </ul>
 */
final class Witnesses {
    /** Three keep a map from turning. With 16, Victoria Park's trees end within 0.2 m of their places with all poses, and not 0.9 m. */
    private static final int SIGHTINGS_EACH = 16;

    /** A bearing or a range is far from linear while its point is uncertain, and it takes many to mend that. */
    private static final int PARTIAL_SIGHTINGS_EACH = 96;

    /** As many as a rigid fit looks at. Of more between the same two bodies, an even sample stays and the rest are lost. */
    private static final int LINKS_EACH = RigidFit.MOST_LINKS;

    private record Pair(long first, long second) {}

    final BitSet staying = new BitSet();

    /** Links between bodies that go without being folded in. */
    final BitSet surplus = new BitSet();

    final Set<Stretch> givenUp;

    private final PoseGraph graph;
    private final VariableTable variables;
    private final MeasurementTable measurements;

    Witnesses(PoseGraph graph, BitSet needed) {
        this.graph = graph;
        variables = graph.variables();
        measurements = graph.measurements();
        givenUp = graph.stretches().prune();
        staying.or(needed);
        for (Stretch stretch : graph.stretches().all()) {
            if (stretch.anchor() != NONE && !givenUp.contains(stretch)) {
                staying.set(stretch.anchor());
            }
        }
        keepFirstSightings();
        keepDiscountedSightings();
        keepLinksOfBodies();
    }

    private void keepFirstSightings() {
        int[] seen = new int[variables.size()];
        for (int m = 0; m < measurements.size(); m++) {
            int landmark = measurements.to(m);
            if (variables.type(landmark).isLandmark()
                    && !variables.is(landmark, Flag.RETIRED)
                    && !measurements.isBackbone(m)
                    && !measurements.isDiscounted(m)
                    && seen[landmark]++ < sightingsToKeep(m)) {
                staying.set(measurements.from(m));
            }
        }
    }

    private void keepDiscountedSightings() {
        int[] seen = new int[variables.size()];
        for (int m = measurements.size() - 1; m >= 0; m--) {
            if (measurements.kind(m).role() == Kind.Role.SIGHTING
                    && measurements.isDiscounted(m)
                    && !variables.is(measurements.to(m), Flag.RETIRED)
                    && seen[measurements.to(m)]++ < SIGHTINGS_EACH) {
                staying.set(measurements.from(m));
            }
        }
    }

    private int sightingsToKeep(int m) {
        return Row.givesPosition(measurements.rows(), Row.LENGTH * m) ? SIGHTINGS_EACH : PARTIAL_SIGHTINGS_EACH;
    }

    private void keepLinksOfBodies() {
        Map<Pair, IntList> between = new HashMap<>();
        for (int m = 0; m < measurements.size(); m++) {
            int from = measurements.from(m);
            int to = measurements.to(m);
            if (!graph.stretches().inOneBody(from, to)
                    && (variables.is(from, Flag.RETIRED) || variables.is(to, Flag.RETIRED))) {
                if (isGivenUp(from) || isGivenUp(to)) {
                    surplus.set(m);
                } else if (measurements.isBackbone(m)) {
                    keep(m);
                } else {
                    Pair pair = new Pair(Math.min(body(from), body(to)), Math.max(body(from), body(to)));
                    between.computeIfAbsent(pair, unused -> new IntList()).add(m);
                }
            }
        }
        for (IntList links : between.values()) {
            for (int i = 0; i < links.size(); i++) {
                if ((long) i * LINKS_EACH % links.size() < LINKS_EACH) {
                    keep(links.get(i));
                } else {
                    surplus.set(links.get(i));
                }
            }
        }
    }

    private boolean isGivenUp(int variable) {
        return variables.is(variable, Flag.UNTIED) && givenUp.contains(variables.stretch(variable));
    }

    private long body(int variable) {
        Body body = graph.stretches().body(variable);
        return body == null ? NONE : body.number();
    }

    private void keep(int link) {
        staying.set(measurements.from(link));
        staying.set(measurements.to(link));
    }
}
