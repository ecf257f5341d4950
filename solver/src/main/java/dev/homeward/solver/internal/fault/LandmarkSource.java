package dev.homeward.solver.internal.fault;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.Geometry;
import dev.homeward.solver.internal.factor.Kind;
import dev.homeward.solver.internal.graph.Flag;
import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.search.Trials;
import dev.homeward.solver.internal.sparse.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Proposes that a landmark has a second place, from which some or all of its sightings came. */
final class LandmarkSource implements Source {
    /** A wrong landmark strains its neighbours too, but of those only the next two come near it. */
    private static final int MOST_PROPOSED = 3;

    /** Those that are considered for having moved together with one. */
    private static final int NEIGHBOURS = 8;

    private record Suspect(Series series, Series.Run run) {}

    private final Trials trials;
    private final Splits splits;

    LandmarkSource(Trials trials, Splits splits) {
        this.trials = trials;
        this.splits = splits;
    }

    @Override
    public List<Explanation> standing() {
        return splits.all().stream()
                .<Explanation>map(split -> SecondPlace.standing(trials, split))
                .toList();
    }

    @Override
    public List<Proposal> propose(Evidence evidence) {
        Map<Integer, IntList> sightings = new TreeMap<>();
        for (int edge : trials.edges(edge -> trials.measurements.kind(edge).role() == Kind.Role.SIGHTING)) {
            sightings
                    .computeIfAbsent(trials.problem.to(edge), unused -> new IntList())
                    .add(edge);
        }
        List<int[]> groups = sightings.entrySet().stream()
                .filter(seen -> seen.getValue().size() >= Series.FEWEST && isNamed(seen.getKey()))
                .map(seen ->
                        Series.inOrder(trials, Arrays.stream(seen.getValue().toArray())))
                .toList();
        List<Series> all = Series.of(trials, groups, edge -> !trials.problem.isPoint(trials.problem.to(edge)));
        List<Suspect> suspects = all.stream()
                .map(series -> new Suspect(series, series.best()))
                .sorted(Comparator.comparingDouble(suspect -> -suspect.run().gain()))
                .limit(MOST_PROPOSED)
                .toList();
        Stream<List<Suspect>> single = suspects.stream()
                .flatMap(suspect -> Stream.of(
                        suspect, new Suspect(suspect.series(), suspect.series().whole())))
                .distinct()
                .map(List::of);
        Stream<List<Suspect>> together = suspects.stream()
                .filter(suspect -> suspect.run().gain() > Gate.COST)
                .flatMap(suspect -> shelfOf(suspect, all).stream())
                .max(Comparator.comparingDouble(LandmarkSource::promise))
                .stream();
        return Stream.concat(single, together)
                .map(moved -> new Proposal(
                        promise(moved),
                        () -> SecondPlace.tryOut(
                                trials,
                                moved.stream()
                                        .map(one ->
                                                new SecondPlace.Guess(one.series().edges, Series.members(one.run())))
                                        .toList())))
                .toList();
    }

    private static double promise(List<Suspect> moved) {
        return moved.get(0).run().gain();
    }

    /** The neighbours that gain most by having moved with a landmark, at either end of its run. Each run has the gain of all. */
    private List<List<Suspect>> shelfOf(Suspect suspect, List<Series> all) {
        List<Series> near = all.stream()
                .sorted(Comparator.comparingDouble(other -> Geometry.distance(place(suspect.series()), place(other))))
                .limit(1 + NEIGHBOURS)
                .toList();
        List<List<Suspect>> shelves = new ArrayList<>();
        for (int index : new int[] {suspect.run().start(), suspect.run().end()}) {
            if (index > 0 && index < suspect.series().edges.length) {
                Series.Together best =
                        Series.together(suspect.series(), near, suspect.series().poseAt(index));
                if (best.series().size() > 1) {
                    shelves.add(best.series().stream()
                            .map(series -> new Suspect(
                                    series,
                                    new Series.Run(series.indexAt(best.since()), series.edges.length, best.gain())))
                            .toList());
                }
            }
        }
        return shelves;
    }

    private Pose2 place(Series series) {
        return trials.problem.pose(trials.problem.to(series.edges[0]));
    }

    /** A second place is split again only once the map has it, and a landmark that was released is left alone. */
    private boolean isNamed(int node) {
        int variable = trials.nodes.variable(node);
        return variable != NONE
                && (!trials.graph.variables().is(variable, Flag.RETIRED)
                        || splits.all().stream().anyMatch(split -> split.first() == variable));
    }
}
