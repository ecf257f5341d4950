package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.Update.Scope;
import dev.homeward.solver.Update.Status;
import dev.homeward.solver.internal.Tracer;
import dev.homeward.solver.internal.factor.ClosureFactor;
import dev.homeward.solver.internal.factor.SurveyFactor;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.newton.Outcome;
import dev.homeward.solver.internal.newton.Tolerance;
import dev.homeward.solver.internal.review.ClosureReview;
import dev.homeward.solver.internal.review.Hinge;
import dev.homeward.solver.internal.review.Reviewer;
import dev.homeward.solver.internal.review.Trials;
import dev.homeward.solver.internal.saved.Saved;
import dev.homeward.solver.internal.saved.SavedOutput;
import dev.homeward.solver.internal.saved.Section;
import dev.homeward.solver.internal.saved.Snapshot;
import dev.homeward.solver.internal.sparse.IntList;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Decides what to solve after new measurements: nothing, the window, or the whole map as well. */
final class Corrector {
    private static final int MOST_DOUBLINGS = 8;

    /** What is about to be added. */
    enum Next {
        POSE,
        MOTION,
        OTHER_LINK
    }

    private final PoseGraph graph;
    private Scratch scratch;
    private final Strain strain = new Strain();

    private final Reviewer reviewer;
    private final Uncertainty uncertainty;
    private final WindowSolver windows;
    private final IntList newClosures = new IntList();

    private int unsolvedPoses;
    private int unsolvedMeasurements;

    /** It outlasts a batch only if its solve did not converge. */
    private boolean mapWanted;

    /** Whole-map solves in a row that did not converge, and the batches that the next one still waits for. */
    private int failures;

    private int backOff;

    /** For a whole file of motions: nothing is solved before the end, and then from a linear start. */
    private boolean deferring;

    private boolean wholeFile;

    /** The operations that one solve may take. */
    private long budget = Long.MAX_VALUE;

    /** Some work was beyond the budget. From then on only windows are solved, as a copy of the map does the rest. */
    private boolean putOff;

    Corrector(PoseGraph graph, Scratch scratch) {
        this.graph = graph;
        this.scratch = scratch;
        reviewer = new Reviewer(graph);
        uncertainty = new Uncertainty(graph, scratch);
        windows = new WindowSolver(graph, strain, uncertainty);
    }

    /** Bearings and wrong measurements spoil a linear start, so with either the window is used after all. */
    void deferWhilePossible() {
        deferring = !graph.options().robust();
        wholeFile = true;
    }

    void limitTo(long operations) {
        budget = operations;
    }

    boolean hasPutOff() {
        return putOff;
    }

    /** From now on, what was put off is attempted again. */
    void takeUp() {
        putOff = false;
    }

    void moveTo(Scratch other) {
        scratch = other;
        uncertainty.moveTo(other);
    }

    @Nullable
    Tracer tracer() {
        return scratch.problem.log.tracer();
    }

    /** Does work on the whole map, unless it proves to be beyond the budget or other work has. */
    void attempt(Runnable work) {
        putOff = putOff || !scratch.effort.within(budget, work);
    }

    /** Counts work that cannot be broken off. */
    void noteWork(long operations) {
        scratch.effort.charge(operations);
    }

    void notePose() {
        unsolvedPoses++;
    }

    void noteStretch() {
        reviewer.noteStretch();
    }

    /** Odometry has just placed a new pose. */
    void noteExtension(int odometry, int created) {
        windows.noteExtension(created);
        uncertainty.noteCreated(odometry, created);
    }

    /** {@code placed} is the end whose part it was the first to tie to another, or NONE; that end may be all of it. */
    void noteMeasurement(int measurement, int placed, boolean wasAlone) {
        if (placed != NONE && wasAlone) {
            uncertainty.noteCreated(measurement, placed);
        } else if (placed != NONE) {
            uncertainty.invalidate();
        }
        if (graph.measurements().is(measurement, SurveyFactor.KIND)) {
            mapWanted |= !wasAlone;
            return;
        }
        windows.noteMeasurement(measurement);
        unsolvedMeasurements++;
        if (wholeFile && !deferring && graph.evaluate(measurement).cost() > Gate.FAR_OFF) {
            // It is solved before the robot drives on, as in a live stream.
            unsolvedPoses = graph.options().window();
        }
        if (graph.options().robust() && graph.measurements().is(measurement, ClosureFactor.KIND)) {
            newClosures.add(measurement);
        }
    }

    /** Notes a change of variables or options that no solve made. */
    void noteMoved() {
        scratch.selection.reevaluate(graph);
        wantWholeMap();
        backOff = 0;
        uncertainty.invalidate();
    }

    /** Notes that other variables hold the map now, or hold more of it. */
    void noteAnchors() {
        uncertainty.invalidate();
    }

    /** Notes that retired variables have been marginalised. */
    void noteSwept() {
        scratch.selection.reevaluate(graph);
        reviewer.rebase();
    }

    @Nullable
    Hinge hinge() {
        return reviewer.hinge();
    }

    /** Whether a whole-map solve that did not converge is waiting for its next try. */
    boolean isBackingOff() {
        return failures > 0;
    }

    void wantWholeMap() {
        mapWanted = true;
    }

    /**
     * Solves inside a long batch, before the next event of the given kind is added. So a backlog is solved from
     * guesses as good as a live stream's, and no pose leaves the window unsolved.
     */
    void keepUp(Next next, OpenBatch batch) {

        if (deferring && next == Next.OTHER_LINK) {
            if (windows.isWanted()) {
                solveMap(false, batch);
            }
            deferring = false;
            forgetNews();
        }
        int half = (graph.options().window() + 1) / 2;
        boolean isBehind = next == Next.POSE ? unsolvedPoses >= half : unsolvedMeasurements >= 20 * half + 100;
        if (isBehind && !deferring) {
            correct(false, batch);
        }
    }

    /** At the end of a batch. */
    void close(OpenBatch batch) {
        correct(batch.flush, batch);
        backOff = Math.max(0, backOff - 1);
        attempt(uncertainty::refreshIfDue);
    }

    private void correct(boolean flush, OpenBatch batch) {
        if (graph.measurements().size() > 0) {
            if (windows.isWanted()
                    && !deferring
                    && !scratch.effort.within(budget, () -> windows.solve(scratch, batch.solves))) {
                putOff = true;
                mapWanted = true;
            }
            strain.noteBatch(graph.totals());
            reviewer.observe(strain.usualNoise());
            boolean called = mapWanted
                    || hasSuspects()
                    || reviewer.suspectsMisfit()
                    || strain.callsForWholeMap(graph.census().poses());
            if (flush || (called && backOff == 0)) {
                attempt(() -> solveMap(flush, batch));
                mapWanted |= putOff && called;
            }
        }
        deferring = false;
        forgetNews();
    }

    private void forgetNews() {
        unsolvedPoses = 0;
        unsolvedMeasurements = 0;
        newClosures.clear();
        windows.forgetNews();
    }

    private boolean hasSuspects() {
        for (int i = 0; i < newClosures.size(); i++) {
            if (ClosureReview.isSuspect(graph.measurements().weight(newClosures.get(i)))) {
                return true;
            }
        }
        return false;
    }

    private void solveMap(boolean flush, OpenBatch batch) {
        scratch.selection.wholeMap(graph);
        if (scratch.problem.freeCount() == 0) {
            strain.noteRelaxed(graph.totals());
            windows.dismiss();
            mapWanted = false;
            failures = 0;
            reviewer.dismiss();
            return;
        }
        if (deferring) {
            scratch.algebra.linearStart.improve(scratch.evaluation);
        } else if (!graph.options().warmStart()) {
            scratch.evaluation.estimateMultipliers(scratch.problem);
        }
        Tolerance tolerance = flush ? Tolerance.FINAL : Tolerance.LIVE;
        scratch.problem.log.beginSolve();
        Trials trials = new Trials(
                graph, scratch.algebra, tolerance, scratch.algebra.solve(flush ? tolerance : Tolerance.RELIEF));
        if (graph.options().robust() && !trials.outcome().diverged()) {
            reviewer.reviewClosures(trials, flush);
        }
        Outcome outcome = trials.outcome();
        if (!outcome.diverged()) {
            commit(trials, batch);
            try {
                outcome = reviewShape(trials, flush, batch);
            } finally {
                strain.noteRelief(graph.totals()); // The solve stands even if the budget breaks off its review.
            }
            uncertainty.noteWholeMap();
            windows.dismiss();
        }
        batch.solves.add(scratch.problem.log.report(outcome, Scope.MAP));
        mapWanted = outcome.status() != Status.CONVERGED;
        failures = mapWanted ? Math.min(failures + 1, MOST_DOUBLINGS + 2) : 0;
        backOff = failures > 2 ? 1 << (failures - 2) : 0;
    }

    /** Returns the outcome that stands. The work of a review that changes nothing is not part of it. */
    private Outcome reviewShape(Trials trials, boolean flush, OpenBatch batch) {
        Outcome before = trials.outcome();
        reviewer.observe(strain.usualNoise());
        reviewer.noteFit();
        // A whole file of motions has just had its linear start.
        boolean due = (flush && !deferring) || reviewer.suspectsMisfit();
        if (!due || !reviewer.reviewShape(trials, flush, scratch.selection::node, scratch.selection::variable)) {
            return before;
        }
        commit(trials, batch);
        reviewer.rebase();
        return trials.outcome();
    }

    private void commit(Trials trials, OpenBatch batch) {
        int[] slips = graph.options().robust() ? reviewer.adopt(trials) : new int[0];
        scratch.selection.commit(graph);
        for (int step : slips) {
            batch.slips.add(graph.labels().slip(step));
        }
    }

    void write(SavedOutput out) {
        out.section(Section.CORRECTOR, this::writeOwn);
        out.section(Section.REVIEWS, reviewer::write);
        out.section(Section.UNCERTAINTY, uncertainty::write);
        if (putOff) {
            out.section(Section.PUT_OFF, empty -> {});
        }
    }

    void read(Snapshot saved) {
        readOwn(saved.section(Section.CORRECTOR));
        reviewer.read(saved.section(Section.REVIEWS));
        saved.ifPresent(Section.UNCERTAINTY, uncertainty::read);
        saved.ifPresent(Section.PUT_OFF, empty -> putOff = true);
    }

    private void writeOwn(SavedOutput out) {
        strain.write(out);

        out.writeBoolean(windows.isWanted());
        out.writeBoolean(mapWanted);
        windows.write(out);
        out.writeInt(failures);
        out.writeInt(backOff);
    }

    private void readOwn(ByteBuffer in) {
        strain.read(in);

        boolean windowWanted = Saved.readBoolean(in);
        mapWanted = Saved.readBoolean(in);
        windows.read(windowWanted, in);
        failures = in.getInt();
        backOff = in.getInt();
    }
}
