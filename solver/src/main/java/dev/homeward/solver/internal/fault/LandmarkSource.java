package dev.homeward.solver.internal.fault;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.Geometry;
import dev.homeward.solver.internal.factor.Kind;
import dev.homeward.solver.internal.graph.Flag;
import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.search.Trials;
import dev.homeward.solver.internal.sparse.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Proposes that a landmark has a second place, from which some or all of its sightings came. */
final class LandmarkSource implements Source {

    /** Those that are considered for having moved together with one. */
    private static final int NEIGHBOURS = 8;

    private record Suspect(Series series, Series.Run run) {}

    private final Trials trials;
    private final Splits splits;
    private final Companions companions;

    LandmarkSource(Trials trials, Splits splits) {
        this.trials = trials;
        this.splits = splits;
        companions = new Companions(trials, splits);
    }

    @Override
    public List<Explanation> standing() {
        return splits.all().stream()
                .<Explanation>map(split -> SecondPlace.standing(trials, companions, split))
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
        List<List<Suspect>> suspects = all.stream()
                .map(series -> series.best().stream()
                        .map(run -> new Suspect(series, run))
                        .toList())
                .sorted(Comparator.comparingDouble(runs -> -promise(runs)))
                .limit(MOST_PROPOSED)
                .filter(runs -> promise(runs) > Gate.COST)
                .toList();
        Stream<List<Suspect>> single = suspects.stream()
                .flatMap(runs -> Stream.concat(
                        runs.stream(),
                        Stream.of(new Suspect(
                                runs.get(0).series(), runs.get(0).series().whole()))))
                .distinct()
                .map(List::of);
        Stream<List<Suspect>> together = suspects.stream()
                .flatMap(runs -> shelvesNear(runs.get(0), all).stream())
                .max(Comparator.comparingDouble(LandmarkSource::promise))
                .stream();
        Stream<Proposal> runs = Stream.concat(single, together).map(moved -> proposal(promise(moved), moved));
        Stream<Proposal> discounted =
                groups.stream().flatMap(this::ofDiscounted).max(Comparator.comparingDouble(Proposal::promise)).stream();
        Stream<Proposal> following = companions
                .all()
                .flatMap(leader -> followers(leader, all))
                .filter(suspect -> suspect.run().gain() > Gate.DOUBT)
                .sorted(Comparator.comparingDouble(suspect -> -suspect.run().gain()))
                .limit(MOST_PROPOSED)
                .map(suspect -> proposal(Double.POSITIVE_INFINITY, List.of(suspect)));
        return Stream.of(runs, discounted, following)
                .flatMap(proposals -> proposals)
                .toList();
    }

    private Proposal proposal(double promise, List<Suspect> moved) {
        return new Proposal(
                promise,
                () -> SecondPlace.tryOut(
                        trials,
                        companions,
                        moved.stream()
                                .map(one -> new SecondPlace.Guess(one.series().edges, Series.members(one.run())))
                                .toList()));
    }

    /** The neighbours of a landmark that has moved, from that time on. */
    private Stream<Suspect> followers(Regrouping leader, List<Series> all) {
        int since = trials.measurements.from(leader.memberEdges()[0]);
        return near(trials.problem.pose(leader.first), all).stream()
                .filter(series -> series.indexAt(since) > 0 && series.indexAt(since) < series.edges.length)
                .map(series -> new Suspect(series, series.from(since)));
    }

    private List<Series> near(Pose2 centre, List<Series> all) {
        return all.stream()
                .sorted(Comparator.comparingDouble(other -> Geometry.distance(centre, place(other))))
                .limit(1 + NEIGHBOURS)
                .toList();
    }

    /** While robots see both twins at once, the sightings of one are no run. */
    private Stream<Proposal> ofDiscounted(int[] sightings) {
        BitSet discounted = new BitSet();
        IntStream.range(0, sightings.length)
                .filter(i -> trials.isDiscounted(sightings[i]))
                .forEach(discounted::set);
        double promise = discounted.stream()
                .mapToDouble(i -> Loss.CAUCHY.value(trials.evaluation.cost(sightings[i])))
                .reduce(0, Double::sum);
        return discounted.cardinality() < Series.FEWEST
                ? Stream.empty()
                : Stream.of(new Proposal(
                        promise,
                        () -> SecondPlace.tryOut(
                                trials, companions, List.of(new SecondPlace.Guess(sightings, discounted)))));
    }

    private static double promise(List<Suspect> moved) {
        return moved.get(0).run().gain();
    }

    /** Neighbours that have moved together, at about either end of a run. They hold each other, so the strain may show beside them. Each run has the gain of all. */
    private List<List<Suspect>> shelvesNear(Suspect suspect, List<Series> all) {
        List<Series> near = near(place(suspect.series()), all);
        List<List<Suspect>> shelves = new ArrayList<>();
        for (int index : new int[] {suspect.run().start(), suspect.run().end()}) {
            for (Series seed : index > 0 && index < suspect.series().edges.length ? near : List.<Series>of()) {
                Series.Together best =
                        Series.together(seed, near, suspect.series().poseAt(index));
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
