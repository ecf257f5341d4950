package dev.homeward.monitoring.internal.fleet;

import dev.homeward.solver.internal.MapStats;
import java.util.Comparator;
import java.util.List;

/**
 * A map's row in the table. Counts run from when this worker got the map.
 *
 * @param held false if all that came under this name was rejected, so that there is no map, or if it is set aside
 * @param updatedMillis when its last batch, restore or rejection was
 * @param iterations of the last batch that solved anything
 * @param problems worst first
 */
public record MapSummary(
        String map,
        boolean held,
        long seq,
        long updatedMillis,
        MapStats stats,
        int iterations,
        Counts counts,
        MapBurden burden,
        List<Problem> problems) {
    /** Uses nothing that changes with each healthy batch, so that rows stay where they are. */
    public static final Comparator<MapSummary> WORST_FIRST = Comparator.comparingInt(MapSummary::worstProblemRank)
            .thenComparingLong(summary -> -summary.counts.divergences)
            .thenComparingLong(summary -> -summary.counts.rejected)
            .thenComparingLong(summary -> -summary.counts.capped - summary.counts.gaps - summary.counts.slips)
            .thenComparing(MapSummary::map, NaturalOrder::compare);

    /** {@code capped} counts the solves that stalled, or stopped at the iteration cap. */
    public record Counts(long events, long rejected, long gaps, long slips, long divergences, long capped) {}

    public MapHealth health() {
        if (problems.isEmpty()) {
            return MapHealth.OK;
        }
        Problem worst = problems.get(0);
        return worst == Problem.SET_ASIDE || worst == Problem.DIVERGING ? MapHealth.FAILING : MapHealth.WARNING;
    }

    @SuppressWarnings("EnumOrdinal") // Problem is declared in order of severity, and the rank is never stored.
    private int worstProblemRank() {
        return problems.isEmpty() ? Integer.MAX_VALUE : problems.get(0).ordinal();
    }
}
