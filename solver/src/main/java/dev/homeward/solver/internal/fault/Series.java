package dev.homeward.solver.internal.fault;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.newton.Linearisation;
import dev.homeward.solver.internal.newton.Matrix3;
import dev.homeward.solver.internal.newton.Probes;
import dev.homeward.solver.internal.newton.Springs;
import dev.homeward.solver.internal.search.Trials;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The edges of one source in the order of their poses, and what any run of them would gain by moving as one. */
final class Series {
    /** Fewer that disagree are outliers, which the robust loss sees to. */
    static final int FEWEST = 3;

    /** Beyond this, neighbours share their sums, which then take 13 MB. */
    private static final int MOST_SLOTS = 20_000;

    /** A slot has the probes' forces, and then the edges' number, their costs under the loss and under its weight, and their information. */
    private static final int COUNT = Probes.NUMBERS;

    private static final int LOSS = COUNT + 1;
    private static final int WEIGHTED = COUNT + 2;
    private static final int INFORMATION = COUNT + 3;
    private static final int STRIDE = COUNT + 7;

    /** The edges from one index up to another. */
    record Run(int start, int end, double gain) {}

    /** Series that shift as one, from some pose on. */
    record Together(List<Series> series, int since, double gain) {}

    final int[] edges;
    private final int[] poses;
    private final boolean turns;
    private final int perSlot;
    private final int slots;
    private final int firstSlot;

    /** Running sums, each series' from a slot of zeros. */
    private final double[] sums;

    private Series(Trials trials, int[] edges, boolean turns, int perSlot, int firstSlot, double[] sums) {
        this.edges = edges;
        this.turns = turns;
        this.perSlot = perSlot;
        this.firstSlot = firstSlot;
        this.sums = sums;
        poses = Arrays.stream(edges).map(trials.graph.paths()::newerPose).toArray();
        slots = slots(edges.length, perSlot);
    }

    private static int slots(int edges, int perSlot) {
        return (edges + perSlot - 1) / perSlot;
    }

    /** {@code turns} tells by its first edge whether a series may turn as well as shift. */
    static List<Series> of(Trials trials, List<int[]> groups, IntPredicate turns) {
        int perSlot = 1 + groups.stream().mapToInt(group -> group.length).sum() / MOST_SLOTS;
        double[] sums = new double
                [STRIDE
                        * groups.stream()
                                .mapToInt(group -> 1 + slots(group.length, perSlot))
                                .sum()];
        int[] offsets = new int[trials.problem.edgeCount()];
        Arrays.fill(offsets, NONE);
        Linearisation term = new Linearisation(trials.problem.options());
        List<Series> all = new ArrayList<>();
        int firstSlot = 0;
        for (int[] group : groups) {
            for (int i = 0; i < group.length; i++) {
                offsets[group[i]] = STRIDE * (firstSlot + 1 + i / perSlot);
                add(trials, group[i], term, sums, offsets[group[i]]);
            }
            all.add(new Series(trials, group, turns.test(group[0]), perSlot, firstSlot, sums));
            firstSlot += 1 + slots(group.length, perSlot);
        }
        if (!all.isEmpty()) {
            Probes.addTo(trials.algebra, sums, offsets);
        }
        for (Series series : all) {
            for (int at = STRIDE * (series.firstSlot + 1); at < STRIDE * (series.firstSlot + 1 + series.slots); at++) {
                sums[at] += sums[at - STRIDE];
            }
        }
        return all;
    }

    private static void add(Trials trials, int edge, Linearisation term, double[] sums, int at) {
        double cost = term.linearise(trials.problem, edge);
        sums[at + COUNT]++;
        sums[at + LOSS] += trials.problem.loss(edge).value(cost);
        sums[at + WEIGHTED] += trials.weight(edge) * cost;
        sums[at + INFORMATION] += term.hessian(3, 3);
        sums[at + INFORMATION + 1] += 2 * term.hessian(3, 4);
        sums[at + INFORMATION + 2] += term.hessian(4, 4);
        sums[at + INFORMATION + 3] += term.hessian(5, 5);
    }

    int poseAt(int index) {
        return poses[index];
    }

    /** Of the first edge from this pose on. */
    int indexAt(int pose) {
        int index = Arrays.binarySearch(poses, pose);
        while (index > 0 && poses[index - 1] == pose) {
            index--;
        }
        return index < 0 ? -index - 1 : index;
    }

    /** From a pose on, however small the motion. */
    Run from(int pose) {
        int start = indexAt(pose);
        return new Run(start, edges.length, gain(addSlots(start / perSlot, slots, new double[STRIDE]), false, 0));
    }

    Run whole() {
        return inEdges(run(0, slots));
    }

    /** The best run that reaches an end of the series, and the best that does not. The probes are too few to choose between those. */
    List<Run> best() {
        Run outer = run(0, slots);
        for (int slot = 1; slot < slots; slot++) {
            outer = better(better(outer, run(slot, slots)), run(0, slot));
        }
        Run inner = bestInner(outer.start() > 0 ? outer.start() : outer.end());
        double least = Math.max(outer.gain(), inner.gain()) / 2;
        return Stream.of(outer, inner)
                .filter(run -> run.gain() >= least)
                .sorted(Comparator.comparingDouble(run -> -run.gain()))
                .map(this::inEdges)
                .toList();
    }

    /** From the runs that end at a slot and those of doubling lengths, and then each end in turn. */
    private Run bestInner(int likelyEnd) {
        Run best = bestFrom(likelyEnd, new Run(0, 0, 0));
        for (int length = FEWEST; length < slots; length *= 2) {
            for (int start = FEWEST; start + length + FEWEST <= slots; start += length / FEWEST) {
                best = better(best, run(start, start + length));
            }
        }
        for (Run last = null; best.gain() > Gate.COST && !best.equals(last); ) {
            last = best;
            best = bestFrom(last.start(), bestFrom(last.end(), best));
        }
        return best;
    }

    private Run bestFrom(int end, Run soFar) {
        Run best = soFar;
        for (int other = FEWEST; other + FEWEST <= slots && end >= FEWEST && end + FEWEST <= slots; other++) {
            best = better(best, run(Math.min(end, other), Math.max(end, other)));
        }
        return best;
    }

    private static Run better(Run a, Run b) {
        return b.gain() > a.gain() ? b : a;
    }

    private Run inEdges(Run ofSlots) {
        return new Run(perSlot * ofSlots.start(), Math.min(edges.length, perSlot * ofSlots.end()), ofSlots.gain());
    }

    private Run run(int start, int end) {
        return new Run(start, end, gain(addSlots(start, end, new double[STRIDE]), turns, Regrouping.LEAST_USUAL_COST));
    }

    private double[] addSlots(int start, int end, double[] total) {
        for (int i = 0; i < STRIDE; i++) {
            total[i] += sums[STRIDE * (firstSlot + end) + i] - sums[STRIDE * (firstSlot + start) + i];
        }
        return total;
    }

    /** Adds those of the others to one, each in its turn, that gain more than a price; and between that looks for a better time. */
    static Together together(Series one, List<Series> others, int since) {
        Together best = together(List.of(one), since);
        for (Together last = null; !best.equals(last); ) {
            last = best;
            for (Series other : others) {
                Together more = together(
                        Stream.concat(last.series().stream(), Stream.of(other))
                                .distinct()
                                .toList(),
                        last.since());
                best = more.gain() > Math.max(best.gain(), last.gain() + Gate.COST) ? more : best;
            }
            for (Series member : best.series()) {
                for (int slot = 0; slot < member.slots; slot += 1 + member.slots / Springs.PROBES) {
                    Together then = together(best.series(), member.poses[member.perSlot * slot]);
                    best = then.gain() > best.gain() ? then : best;
                }
            }
        }
        return best;
    }

    private static Together together(List<Series> members, int since) {
        double[] total = new double[STRIDE];
        for (Series member : members) {
            int index = member.indexAt(since);
            if (index + FEWEST > member.edges.length) {
                return new Together(members, since, 0);
            }
            member.addSlots(index / member.perSlot, member.slots, total);
        }
        return new Together(members, since, gain(total, false, Regrouping.LEAST_USUAL_COST));
    }

    /**
     * ½ gᵀS⁻¹g, or 0 if the motion S⁻¹g would be small beside the noise of one reading. The quadratic model has the edges'
     * weights, and so knows only a share of what discounted ones cost.
     */
    private static double gain(double[] total, boolean turns, double leastSquares) {
        double xx = 0, xy = 0, xt = 0, yy = 0, yt = 0, tt = 0;
        for (int i = 3; i < Probes.NUMBERS; i += 3) {
            double t = turns ? total[i + 2] : 0;
            xx += total[i] * total[i];
            xy += total[i] * total[i + 1];
            xt += total[i] * t;
            yy += total[i + 1] * total[i + 1];
            yt += total[i + 1] * t;
            tt += t * t;
        }
        double floor = Matrix3.ROUNDING * (xx + yy + tt) + Double.MIN_NORMAL;
        double[] g = {total[0], total[1], turns ? total[2] : 0};
        double[] b = Matrix3.of(xx + floor, xy, xt, xy, yy + floor, yt, xt, yt, tt + floor)
                .inverse()
                .times(Springs.PROBES * g[0], Springs.PROBES * g[1], Springs.PROBES * g[2]);
        double squares = total[INFORMATION] * b[0] * b[0]
                + total[INFORMATION + 1] * b[0] * b[1]
                + total[INFORMATION + 2] * b[1] * b[1]
                + total[INFORMATION + 3] * b[2] * b[2];
        double gain = (g[0] * b[0] + g[1] * b[1] + g[2] * b[2]) / 2 * total[LOSS] / total[WEIGHTED];
        return total[COUNT] >= FEWEST && squares > leastSquares * total[COUNT] && Double.isFinite(gain) ? gain : 0;
    }

    static BitSet members(Run run) {
        BitSet members = new BitSet();
        members.set(run.start(), run.end());
        return members;
    }

    /** The edges, in the order of their poses. */
    static int[] inOrder(Trials trials, IntStream edges) {
        return edges.mapToLong(edge -> (long) trials.graph.paths().newerPose(edge) << Integer.SIZE | edge)
                .sorted()
                .mapToInt(key -> (int) key)
                .toArray();
    }
}
