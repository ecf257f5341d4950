package dev.homeward.solver.internal.search;

import dev.homeward.solver.internal.newton.Problem;
import dev.homeward.solver.internal.placement.RigidFit;
import dev.homeward.solver.internal.placement.Tether;
import dev.homeward.solver.internal.sparse.DisjointSets;
import dev.homeward.solver.internal.sparse.IntList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntPredicate;

/**
 * Puts rigid bodies together, each by a {@link RigidFit} to all its links. The best tied pairs go first, and a pair
 * waits while its fit is in doubt, as later ones may bring it more links. If the doubt stays, a guess outranks the fit.
 * A landmark is a body of its own, so it joins the robot that has seen it most, and then ties others to that one.
 */
final class Assembly {
    /** Each round at least halves a chain of bodies. */
    private static final int MOST_ROUNDS = 24;

    private final Trials trials;
    private final Problem problem;
    private final DisjointSets bodies;
    private final Map<Integer, IntList> members = new HashMap<>();
    private final IntPredicate isLandmark;

    /** The last node is held, and its body stays where it is. */
    Assembly(Trials trials, DisjointSets bodies, IntPredicate isLandmark) {
        this.trials = trials;
        this.bodies = bodies;
        this.isLandmark = isLandmark;
        problem = trials.problem;
        for (int node = 0; node < problem.nodeCount(); node++) {
            members.computeIfAbsent(bodies.find(node), body -> new IntList()).add(node);
        }
    }

    private record Pair(int staying, int moving, IntList edges) {}

    void run() {
        boolean insist = false;
        List<Pair> pairs = pairs();
        for (int round = 0; round < MOST_ROUNDS && !pairs.isEmpty(); round++, pairs = pairs()) {
            BitSet changed = new BitSet();
            for (Pair pair : pairs) {
                // A landmark can go wherever its observer has gone, but a body needs the links that it has just gained.
                boolean stale = changed.get(pair.moving()) || (!isLone(pair.moving()) && changed.get(pair.staying()));
                if (!stale && place(pair, insist)) {
                    changed.set(pair.moving());
                    changed.set(pair.staying());
                }
            }
            insist = changed.isEmpty();
        }
    }

    private IntList members(int body) {
        return Objects.requireNonNull(members.get(body));
    }

    private boolean isLone(int body) {
        return members(body).size() == 1 && isLandmark.test(body);
    }

    private List<Pair> pairs() {
        Map<Long, Pair> pairs = new LinkedHashMap<>();
        int world = bodies.find(problem.nodeCount() - 1);
        Comparator<Integer> byMobility = Comparator.<Integer, Boolean>comparing(body -> body != world)
                .thenComparing(body -> -members(body).size())
                .thenComparing(body -> body);
        for (int edge = 0; edge < problem.edgeCount(); edge++) {
            int a = bodies.find(problem.from(edge));
            int b = bodies.find(problem.to(edge));
            if (a != b && !trials.isSetAside(edge)) {
                int staying = byMobility.compare(a, b) < 0 ? a : b;
                int moving = a + b - staying;
                pairs.computeIfAbsent((long) staying << 32 | moving, key -> new Pair(staying, moving, new IntList()))
                        .edges()
                        .add(edge);
            }
        }
        return pairs.values().stream()
                .sorted(Comparator.<Pair, Boolean>comparing(pair -> !isLone(pair.moving()))
                        .thenComparing(pair -> -pair.edges().size()))
                .toList();
    }

    private boolean place(Pair pair, boolean insist) {
        int staying = bodies.find(pair.staying());
        List<Tether> tethers = Arrays.stream(pair.edges().toArray())
                .mapToObj(edge -> trials.tether(edge, bodies.find(problem.from(edge)) == pair.moving()))
                .toList();
        boolean turns = !(isLone(pair.moving()) && problem.isPoint(pair.moving()));
        RigidFit.Result fit = new RigidFit(tethers, turns, trials.graph.options()).fit();
        boolean decisive = fit.isDecisive(turns ? 3 : 2, trials.isRobust());
        if (!insist && !decisive) {
            return false;
        }
        int[] moving = members(pair.moving()).toArray();
        boolean stays = !decisive && Arrays.stream(moving).anyMatch(problem.holds::isTold);
        IntList together = members(staying);
        for (int node : moving) {
            if (!stays) {
                problem.setPose(node, fit.plausible().motion().apply(problem.pose(node)));
            }
            together.add(node);
        }
        bodies.join(staying, pair.moving());
        members.put(bodies.find(staying), together);
        return true;
    }
}
