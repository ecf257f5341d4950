package dev.homeward.solver.internal.fault;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.Geometry;
import dev.homeward.solver.internal.factor.PriorFactor;
import dev.homeward.solver.internal.graph.MeasurementTable;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.search.Trials;
import dev.homeward.solver.internal.sparse.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;

/** Proposes that some of a robot's priors are offset together, or are wrong each in its own way. */
public final class PriorSource implements Source {

    private final Trials trials;

    PriorSource(Trials trials) {
        this.trials = trials;
    }

    /** Whether a new prior carries on a run that is shelved: it is far off, and its error is much the same as the last one's. */
    public static boolean continuesShelvedRun(PoseGraph graph, int prior) {
        MeasurementTable measurements = graph.measurements();
        if (!graph.options().robust()
                || measurements.discounted() == 0
                || graph.evaluate(prior).cost() < Gate.COST) {
            return false;
        }
        int robot = graph.variables().robot(measurements.to(prior));
        int last = graph.topology().nextFrom(prior);
        while (last != NONE
                && !(measurements.is(last, PriorFactor.KIND)
                        && graph.variables().robot(measurements.to(last)) == robot)) {
            last = graph.topology().nextFrom(last);
        }
        return last != NONE
                && measurements.isShelved(last)
                && 2 * Geometry.distance(error(graph, last), error(graph, prior))
                        < Geometry.distance(Pose2.ORIGIN, error(graph, prior));
    }

    private static Pose2 error(PoseGraph graph, int prior) {
        Pose2 said = graph.paths().motion(prior);
        return new Pose2(said.x(), said.y(), 0)
                .between(graph.variables().get(graph.measurements().to(prior)));
    }

    /** Each robot's, for those that have any. */
    static List<int[]> byRobot(Trials trials, IntPredicate chosen) {
        Map<Integer, IntList> priors = new TreeMap<>();
        for (int edge : trials.edges(edge -> trials.measurements.is(edge, PriorFactor.KIND) && chosen.test(edge))) {
            priors.computeIfAbsent(
                            trials.graph.variables().robot(trials.measurements.to(edge)), unused -> new IntList())
                    .add(edge);
        }
        return priors.values().stream()
                .map(edges -> Series.inOrder(trials, Arrays.stream(edges.toArray())))
                .toList();
    }

    @Override
    public List<Explanation> standing() {
        return byRobot(trials, edge -> true).stream()
                .filter(priors -> Arrays.stream(priors).anyMatch(trials::isShelved))
                .<Explanation>map(priors -> new WrongFixes(trials, WrongFixes.shelving(trials, priors)))
                .sorted(Comparator.comparingLong(fixes -> ((WrongFixes) fixes).newest()))
                .toList();
    }

    @Override
    public List<Proposal> propose(Evidence evidence) {
        List<int[]> groups = byRobot(
                trials, edge -> !trials.isShelved(edge) && trials.problem.from(edge) >= trials.problem.freeCount());
        return Series.of(trials, groups, edge -> false).stream()
                .map(this::propose)
                .sorted(Comparator.comparingDouble(ofRobot ->
                        -ofRobot.stream().mapToDouble(Proposal::promise).max().orElse(0)))
                .limit(MOST_PROPOSED)
                .flatMap(List::stream)
                .toList();
    }

    private List<Proposal> propose(Series series) {
        int[] priors = series.edges;
        List<Series.Run> runs = series.best();
        Series.Run best = runs.get(0);
        Regrouping shelving = WrongFixes.shelving(trials, priors);
        BitSet wild = shelving.nearer();
        List<Proposal> proposals = new ArrayList<>();
        if (!wild.equals(Series.members(best))) {
            proposals.add(new Proposal(shelving.gainOf(wild), () -> WrongFixes.tryOut(trials, shelving, wild)));
        }
        proposals.add(new Proposal(best.gain(), () -> WrongFixes.tryOut(trials, shelving, Series.members(best))));
        for (Series.Run run : runs) {
            proposals.add(new Proposal(run.gain(), () -> WrongFixes.tryOffset(trials, priors, Series.members(run))));
            if ((run.start() == 0) != (run.end() == priors.length)) {
                BitSet others = Series.members(run);
                others.flip(0, priors.length);
                proposals.add(new Proposal(run.gain(), () -> WrongFixes.tryOffset(trials, priors, others)));
            }
        }
        return proposals;
    }
}
