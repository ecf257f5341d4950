package dev.homeward.solver.internal.fault;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.saved.SavedOutput;
import dev.homeward.solver.internal.search.Misfit;
import java.nio.ByteBuffer;
import java.util.stream.IntStream;

/**
 * When a map is judged: when cost builds up that nothing explains, before a smaller misfit retires, and while it has
 * findings that new readings could change. Each hearing that changes nothing doubles the wait for the next.
 */
public final class Docket {
    /** A few links: about what the next landmark adds to a tie. */
    private static final int FIRST_WAIT = 12;

    private static final long NEVER = Long.MAX_VALUE;

    private final PoseGraph graph;
    public final Misfit misfit;

    /** The map's redundant readings at the last hearing, and how many more call for the next. */
    private long heardAt = NONE;

    private long wait = NEVER;
    private long easedAt;

    /** By the roster's clock. */
    private long doubtedSince = NEVER;

    Docket(PoseGraph graph) {
        this.graph = graph;
        misfit = new Misfit(graph);
    }

    /** After the solves of a batch. */
    public void observe(double usualNoise) {
        misfit.observe(usualNoise);
        // Patience wears off as the map is renewed, so that hearings in vain cost each reading the same at any size.
        if (graph.totals().redundantReadings() - easedAt > graph.measurements().size()) {
            easedAt = graph.totals().redundantReadings();
            misfit.easePatience();
        }
        if (misfit.unexplained() > Gate.COST) {
            doubtedSince = Math.min(doubtedSince, graph.roster().clock());
        }
    }

    public boolean isDue() {
        return misfit.callsForALook()
                || graph.totals().redundantReadings() - heardAt >= wait
                || (doubtedSince != NEVER
                        && graph.roster().clock() - doubtedSince
                                > graph.options().history() / 2);
    }

    /** A map that has never had a misfit is spared, as a hearing costs as much as solving it. */
    boolean isDueAtFlush() {
        return isDue()
                || (graph.totals().redundantReadings() != heardAt
                        && (doubtedSince != NEVER
                                || wait != NEVER
                                || graph.options().robust()
                                || fitsBadly()));
    }

    private boolean fitsBadly() {
        return graph.totals().costPerDegreeOfFreedom() > 2 * Misfit.ALLOWANCE
                || IntStream.range(0, graph.measurements().size())
                        .anyMatch(m -> graph.evaluate(m).cost() > 2 * Gate.COST);
    }

    /** For a change that no reading made, such as other options. */
    public void hearSoon() {
        wait = 0;
        heardAt = NONE;
    }

    void noteHearing(boolean changed, boolean hasFindings) {
        misfit.noteLook(changed);
        heardAt = graph.totals().redundantReadings();
        doubtedSince = NEVER;
        wait = !hasFindings
                ? NEVER
                : changed || wait == NEVER ? FIRST_WAIT : Math.min(Integer.MAX_VALUE, Math.max(FIRST_WAIT, 2 * wait));
    }

    void write(SavedOutput out) {
        misfit.write(out);
        out.writeLong(heardAt);
        out.writeLong(wait);
        out.writeLong(easedAt);
        out.writeLong(doubtedSince);
    }

    void read(ByteBuffer in) {
        misfit.read(in);
        heardAt = in.getLong();
        wait = in.getLong();
        easedAt = in.getLong();
        doubtedSince = in.getLong();
    }
}
