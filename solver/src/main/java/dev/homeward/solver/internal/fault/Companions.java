package dev.homeward.solver.internal.fault;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.Geometry;
import dev.homeward.solver.internal.factor.Kind;
import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.search.Trials;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Landmarks that have moved as one, as a shelf takes all that are on it. They share the price of their shift. */
final class Companions {
    private final Trials trials;
    private final Splits mended;

    Companions(Trials trials, Splits mended) {
        this.trials = trials;
        this.mended = mended;
    }

    /** The landmarks with two places in the problem. */
    Stream<Regrouping> all() {
        Stream<List<Integer>> ofMap = mended.all().stream()
                .map(split -> List.of(trials.nodes.node(split.first()), trials.nodes.node(split.second())));
        Stream<List<Integer>> tried = Arrays.stream(
                        trials.edges(edge -> trials.nodes.variable(trials.problem.to(edge)) == NONE
                                && trials.measurements.kind(edge).role() == Kind.Role.SIGHTING))
                .mapToObj(edge -> List.of(trials.nodes.node(trials.measurements.to(edge)), trials.problem.to(edge)));
        return Stream.concat(ofMap, tried)
                .distinct()
                .map(places -> Regrouping.ofSightings(trials, places.get(0), places.get(1)))
                .filter(groups -> groups.members().cardinality() >= Series.FEWEST);
    }

    /** Whether its sightings show a second place, or are enough for one that a companion shows. */
    boolean isFault(Regrouping own) {
        return own.isFault() || (own.members().cardinality() >= Series.FEWEST && of(own).anyMatch(Regrouping::isFault));
    }

    double price(Regrouping own) {
        return Gate.COST + (own.price() - Gate.COST) / (double) (1 + of(own).count());
    }

    /** The others with much the same shift. */
    private Stream<Regrouping> of(Regrouping own) {
        return all().filter(other -> other.second != own.second
                && other.first != own.first
                && 2 * Geometry.distance(shift(other), shift(own))
                        < Math.max(Geometry.length(shift(other)), Geometry.length(shift(own))));
    }

    private Pose2 shift(Regrouping groups) {
        Pose2 was = trials.problem.pose(groups.first);
        Pose2 is = trials.problem.pose(groups.second);
        return new Pose2(is.x() - was.x(), is.y() - was.y(), 0);
    }
}
