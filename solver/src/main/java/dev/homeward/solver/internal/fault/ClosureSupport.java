package dev.homeward.solver.internal.fault;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.factor.ClosureFactor;
import dev.homeward.solver.internal.graph.MeasurementTable;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.graph.VariableTable;
import dev.homeward.solver.internal.newton.Gate;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Pairwise consistency of closures. Two that join nearly the same places form a short cycle with the paths between
 * their ends, and whether it closes does not depend on drift. True closures come in such runs; false ones seldom do.
 */
final class ClosureSupport {
    /** How many poses apart two ends may be. */
    private static final int NEAR = 10;
    /** Bounds the work where a robot stands still amid thousands of closures. */
    private static final int MOST_COMPARED = 100;

    private final PoseGraph graph;
    private final MeasurementTable measurements;
    /** Per pose: its place along its robot's path, with the robots far apart. */
    private final long[] place;
    /** By the place of their newer ends. */
    private final int[] closures;

    private final int[] rank;

    ClosureSupport(PoseGraph graph) {
        this.graph = graph;
        measurements = graph.measurements();
        VariableTable variables = graph.variables();
        long[] nextPlace = new long[graph.roster().size()];
        Arrays.setAll(nextPlace, robot -> (long) robot << 32);
        place = new long[variables.size()];
        for (int pose = 0; pose < place.length; pose++) {
            place[pose] = variables.isPose(pose) ? nextPlace[variables.robot(pose)]++ : 0;
        }
        closures = IntStream.range(0, measurements.size())
                .filter(m -> measurements.is(m, ClosureFactor.KIND))
                .boxed()
                .sorted(Comparator.comparingLong(m -> place[newerEnd(m)]))
                .mapToInt(m -> m)
                .toArray();
        rank = new int[measurements.size()];
        for (int i = 0; i < closures.length; i++) {
            rank[closures[i]] = i;
        }
    }

    IntStream closures() {
        return Arrays.stream(closures);
    }

    /** The other closures that agree with this one, if all variances are {@code varianceFactor} times the stated. */
    IntStream supporters(int closure, double varianceFactor) {
        int first = Math.max(0, rank[closure] - MOST_COMPARED);
        int end = Math.min(closures.length, rank[closure] + MOST_COMPARED + 1);
        return Arrays.stream(closures, first, end)
                .filter(other -> other != closure && agree(closure, other, varianceFactor));
    }

    /** Moves the newer side to where {@code closure} wants it, and sees what {@code other} then costs. */
    private boolean agree(int closure, int other, double varianceFactor) {
        long newerSteps = Math.abs(place[newerEnd(closure)] - place[newerEnd(other)]);
        long olderSteps = Math.abs(place[olderEnd(closure)] - place[olderEnd(other)]);
        if (newerSteps > NEAR || olderSteps > NEAR) {
            return false;
        }
        VariableTable variables = graph.variables();

        Pose2 wanted = variables.get(olderEnd(closure)).compose(graph.paths().motionTo(closure, newerEnd(closure)));
        Pose2 newer = wanted.compose(variables.get(newerEnd(closure)).between(variables.get(newerEnd(other))));
        Pose2 older = variables.get(olderEnd(other));
        Pose2 implied = leadsToNewer(other) ? older.between(newer) : newer.between(older);
        return graph.costAt(other, implied) < Gate.DOUBT * varianceFactor * (double) (2 + newerSteps + olderSteps);
    }

    private boolean leadsToNewer(int closure) {
        return measurements.to(closure) > measurements.from(closure);
    }

    private int newerEnd(int closure) {
        return Math.max(measurements.from(closure), measurements.to(closure));
    }

    private int olderEnd(int closure) {
        return Math.min(measurements.from(closure), measurements.to(closure));
    }
}
