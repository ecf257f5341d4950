package dev.homeward.solver.internal.estimator;

import dev.homeward.solver.Update.Scope;
import dev.homeward.solver.Update.Status;
import dev.homeward.solver.internal.SolveReport;
import dev.homeward.solver.internal.factor.ClosureFactor;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.newton.Outcome;
import dev.homeward.solver.internal.newton.Tolerance;
import dev.homeward.solver.internal.saved.Saved;
import dev.homeward.solver.internal.saved.SavedOutput;
import dev.homeward.solver.internal.sparse.IntList;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.List;

/** Decides what to solve after new measurements: nothing, the window, or the whole map as well. */
final class Corrector {
    /** What is about to be added. */
    enum Next {
        POSE,
        MOTION,
        OTHER_LINK
    }

    private final PoseGraph graph;
    private final Scratch scratch;
    private final Strain strain = new Strain();

    private final BitSet namedRobots = new BitSet();
    private final IntList newClosures = new IntList();
    private long auditedReadings;
    private int unsolvedPoses;
    private int unsolvedMeasurements;

    /** These two outlast a batch only if its solve did not converge. */
    private boolean windowWanted;

    private boolean mapWanted;

    /** For a whole file of motions: nothing is solved before the end, and then from a linear start. */
    private boolean deferring;

    Corrector(PoseGraph graph, Scratch scratch) {
        this.graph = graph;
        this.scratch = scratch;
    }

    /** Bearings and wrong measurements spoil a linear start, so with either the window is used after all. */
    void deferWhilePossible() {
        deferring = !graph.options().robust();
    }

    void notePose() {
        unsolvedPoses++;
    }

    void noteStretch() {}

    /** Odometry that has just placed a new pose fits exactly, and disturbs nothing. */
    void noteExtension(int odometry, int created) {
        namedRobots.set(graph.variables().robot(created));
        windowWanted |= !graph.options().warmStart();
    }

    void noteMeasurement(int measurement) {
        name(graph.measurements().from(measurement));
        name(graph.measurements().to(measurement));
        windowWanted = true;
        unsolvedMeasurements++;
        if (graph.options().robust() && graph.measurements().is(measurement, ClosureFactor.KIND)) {
            newClosures.add(measurement);
        }
    }

    private void name(int variable) {
        if (graph.variables().isPose(variable)) {
            namedRobots.set(graph.variables().robot(variable));
        }
    }

    /** Notes a change of variables or options that no solve made. */
    void noteMoved() {
        reevaluate();
        wantWholeMap();
    }

    void wantWholeMap() {
        mapWanted = true;
    }

    /** Brings multipliers, weights and sums up to date after a change that no solve made. */
    void reevaluate() {
        if (graph.measurements().size() > 0) {
            scratch.selection.wholeMap(graph);
            scratch.selection.commit(graph);
        }
    }

    /**
     * Solves inside a long batch, before the next event of the given kind is added. So a backlog is solved from
     * guesses as good as a live stream's, and no pose leaves the window unsolved.
     */
    void keepUp(Next next, OpenBatch batch) {
        List<SolveReport> solves = batch.solves;
        if (deferring && next == Next.OTHER_LINK) {
            if (windowWanted) {
                solveMap(false, solves);
            }
            deferring = false;
            forgetNews();
        }
        int half = (graph.options().window() + 1) / 2;
        boolean isBehind = next == Next.POSE ? unsolvedPoses >= half : unsolvedMeasurements >= 20 * half + 100;
        if (isBehind && !deferring) {
            correct(false, solves);
        }
    }

    void correct(boolean flush, List<SolveReport> solves) {
        if (graph.measurements().size() > 0) {
            if (windowWanted && !deferring) {
                solveWindow(solves);
            }
            strain.noteBatch(graph.totals());
            if (flush
                    || mapWanted
                    || hasSuspects()
                    || strain.callsForWholeMap(graph.census().poses())) {
                solveMap(flush, solves);
            }
        }
        deferring = false;
        forgetNews();
    }

    private void forgetNews() {
        unsolvedPoses = 0;
        unsolvedMeasurements = 0;
        newClosures.clear();
        if (!windowWanted) {
            namedRobots.clear();
        }
    }

    private boolean hasSuspects() {
        for (int i = 0; i < newClosures.size(); i++) {
            if (ClosureReview.isSuspect(graph.measurements().weight(newClosures.get(i)))) {
                return true;
            }
        }
        return false;
    }

    private void solveWindow(List<SolveReport> solves) {
        IntList free = scratch.window.around(graph, namedRobots);
        if (free.isEmpty()) {
            windowWanted = false;
            return;
        }
        scratch.selection.window(graph, free);
        if (!graph.options().warmStart()) {
            scratch.selection.deadReckon(graph);
        }
        Outcome outcome = scratch.solve(graph.options(), Tolerance.LIVE);
        solves.add(outcome.in(Scope.WINDOW));
        windowWanted = outcome.status() != Status.CONVERGED;
        if (!outcome.diverged()) {
            scratch.selection.commit(graph);
            if (scratch.selection.hasCancelledDigits()) {
                reevaluate();
            }
            if (free.size()
                    >= graph.variables().size() - Math.max(1, graph.census().surveyed())) {
                strain.noteRelaxed(graph.totals());
            }
        }
    }

    private void solveMap(boolean flush, List<SolveReport> solves) {
        scratch.selection.wholeMap(graph);
        if (scratch.problem.freeCount() == 0) {
            strain.noteRelaxed(graph.totals());
            windowWanted = false;
            mapWanted = false;
            return;
        }
        if (deferring) {
            scratch.linearStart.improve(scratch.evaluation);
        } else if (!graph.options().warmStart()) {
            scratch.evaluation.estimateMultipliers(scratch.problem);
        }
        Tolerance tolerance = flush ? Tolerance.FINAL : Tolerance.LIVE;
        Outcome outcome = scratch.solve(graph.options(), tolerance);
        if (graph.options().robust() && !outcome.diverged()) {
            outcome = reviewClosures(flush, tolerance, outcome);
        }
        solves.add(outcome.in(Scope.MAP));
        mapWanted = outcome.status() != Status.CONVERGED;
        if (!outcome.diverged()) {
            scratch.selection.commit(graph);
            strain.noteRelief(graph.totals());
            windowWanted = false;
        }
    }

    private Outcome reviewClosures(boolean flush, Tolerance tolerance, Outcome solved) {
        long readings = graph.totals().redundantReadings();
        ClosureReview review = new ClosureReview(graph, scratch, tolerance, solved);
        Outcome outcome = review.run(
                flush ? Double.POSITIVE_INFINITY : (double) readings / (double) Math.max(1, auditedReadings));
        if (review.hasAudited()) {
            auditedReadings = readings;
        }
        return outcome;
    }

    void write(SavedOutput out) {
        strain.write(out);
        out.writeLong(auditedReadings);
        out.writeBoolean(windowWanted);
        out.writeBoolean(mapWanted);
        out.writeBytes(namedRobots.toByteArray());
    }

    void read(ByteBuffer in) {
        strain.read(in);
        auditedReadings = in.getLong();
        windowWanted = Saved.readBoolean(in);
        mapWanted = Saved.readBoolean(in);
        namedRobots.or(BitSet.valueOf(Saved.readBytes(in)));
    }
}
