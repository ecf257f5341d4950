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

    /** In the units of {@link Effort}: a hearing of a map of 1,000 poses, and about what a reading costs a stream. */
    private static final long FREE_WORK = 20_000_000;

    private static final long WORK_A_READING = 4_000;

    private static final long NEVER = Long.MAX_VALUE;

    private final PoseGraph graph;
    public final Misfit misfit;

    /** The map's redundant readings at the last hearing, and how many more call for the next. */
    private long heardAt = NONE;

    private long wait = NEVER;

    /** How many must come before the next in any case, as the last was costly. */
    private long rest;

    private long easedAt;

    /** The readings at the last look at the robots. */
    private long lookedAt;

    /** Of the misfit since the last whole-map solve. */
    private double peak;

    /** By the roster's clock. */
    private long doubtedSince = NEVER;

    Docket(PoseGraph graph) {
        this.graph = graph;
        misfit = new Misfit(graph);
    }

    /** After a solve. */
    public void observe(double usualNoise) {
        misfit.observe(usualNoise);
        // Patience wears off as the map is renewed, so that hearings in vain cost each reading the same at any size.
        if (readings() - easedAt > graph.measurements().size()) {
            easedAt = readings();
            misfit.easePatience();
        }
        peak = Math.max(peak, misfit.unexplained());
        doubtedSince =
                peak > leastMisfit() ? Math.min(doubtedSince, graph.roster().clock()) : NEVER;
    }

    /** What a whole-map solve gives back was only the strain of the windows. What it leaves is a doubt until the next hearing. */
    public void noteRelief(double relief) {
        peak = peak - relief > leastMisfit() ? Double.POSITIVE_INFINITY : 0;
    }

    /** Without a loss to bound them, faults cost far more, and so do the tails of real noise. */
    private double leastMisfit() {
        return graph.options().robust() ? Gate.COST : Gate.FAR_OFF;
    }

    private long readings() {
        return graph.totals().redundantReadings();
    }

    public boolean isDue() {
        boolean called =
                (misfit.callsForALook() && misfit.unexplained() > leastMisfit()) || readings() - heardAt >= wait;
        return (called && readings() - heardAt >= rest)
                || (doubtedSince != NEVER
                        && graph.roster().clock() - doubtedSince
                                > graph.options().history() / 2);
    }

    /** The robots are looked at whenever half of what the map holds is new. A map that does not calibrate needs a reason. */
    public boolean isLookDue(boolean flush, boolean isUnderSuspicion) {
        double held = (double) readings()
                * (double) graph.census().poses()
                / (double) Math.max(1, graph.roster().clock());

        return (double) (readings() - lookedAt) > (flush ? 0 : Math.max(Source.SOME_LINKS, held / 2))
                && (graph.options().calibrate() || isUnderSuspicion || hasExcess());
    }

    /** Whether the cost lies a fault and two standard deviations above what noise explains. */
    private boolean hasExcess() {
        double usual = (double) readings() / 2;
        return graph.totals().objective() > usual + 2 * Math.sqrt(usual) + Gate.FAULT;
    }

    void noteLook(boolean callsAHearing) {
        lookedAt = readings();
        wait = callsAHearing ? 0 : wait;
        heardAt = callsAHearing ? Math.min(heardAt, readings() - 1) : heardAt;
    }

    /** A map that has never had a misfit is spared, as a hearing costs as much as solving it. */
    boolean isDueAtFlush() {
        return isDue()
                || (readings() != heardAt
                        && (doubtedSince != NEVER
                                || wait != NEVER
                                || graph.options().robust()
                                || fitsBadly()
                                || (graph.calibrations().hasEstimates() && hasExcess())));
    }

    private boolean fitsBadly() {
        return graph.totals().costPerDegreeOfFreedom() > 2 * Misfit.ALLOWANCE
                || IntStream.range(0, graph.measurements().size())
                        .anyMatch(m -> graph.evaluate(m).cost() > Gate.GROSS);
    }

    /** For a change that no reading made, such as other options. */
    public void hearSoon() {
        wait = 0;
        heardAt = NONE;
        rest = 0;
        lookedAt = 0;
    }

    /** A new finding may be only a local minimum, so it is a doubt, to be heard again before its evidence retires. */
    void noteHearing(boolean changed, boolean hasFindings, boolean hasNewFinding, long work) {
        misfit.noteLook(changed);
        heardAt = readings();
        rest = changed && graph.options().robust()
                ? 0
                : Math.min(
                        Math.max(0, work - FREE_WORK) / WORK_A_READING,
                        graph.measurements().size() / 2);
        doubtedSince = hasNewFinding ? graph.roster().clock() : NEVER;
        peak = hasNewFinding ? Double.POSITIVE_INFINITY : 0;
        wait = !hasFindings
                ? NEVER
                : changed || wait == NEVER
                        ? Source.SOME_LINKS
                        : Math.min(Integer.MAX_VALUE, Math.max(Source.SOME_LINKS, 2 * wait));
    }

    void write(SavedOutput out) {
        misfit.write(out);
        out.writeLong(heardAt);
        out.writeLong(wait);
        out.writeLong(easedAt);
        out.writeLong(rest);
        out.writeDouble(peak);
        out.writeLong(doubtedSince);
        out.writeLong(lookedAt);
    }

    void read(ByteBuffer in) {
        misfit.read(in);
        heardAt = in.getLong();
        wait = in.getLong();
        easedAt = in.getLong();
        rest = in.getLong();
        peak = in.getDouble();
        doubtedSince = in.getLong();
        lookedAt = in.getLong();
    }
}
