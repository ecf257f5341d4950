package dev.homeward.solver.internal.estimator;

import dev.homeward.solver.Update;
import dev.homeward.solver.internal.SolveReport;
import dev.homeward.solver.internal.graph.Flag;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.newton.Outcome;
import dev.homeward.solver.internal.newton.Tolerance;
import dev.homeward.solver.internal.saved.Saved;
import dev.homeward.solver.internal.saved.SavedOutput;
import dev.homeward.solver.internal.sparse.IntList;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.List;

/**
 * Solves the newest poses of the robots that new measurements name. It starts with few of them where links are many,
 * and frees more for as long as the news cost more than usual and freeing more gives some of that back.
 */
final class WindowSolver {
    /** Behind so many readings, further poses hardly move. With half as many, live errors rose by up to 5 %. */
    private static final int ENOUGH_READINGS = 48;

    /** Short windows alone would leave strain behind them, so the full one comes before the news have filled one. */
    private static final int READINGS_BETWEEN_FULL = 32;

    private static final int GROWTH = 4;

    /** A window that gives back less of the added cost has met noise, not strain. */
    private static final double WORTHWHILE_SHARE = 0.2;

    private final PoseGraph graph;
    private final Strain strain;
    private final Uncertainty uncertainty;
    private final BitSet robots = new BitSet();
    private int oldestNamed = Integer.MAX_VALUE;

    /** It outlasts a batch only if its solve did not converge. */
    private boolean wanted;

    WindowSolver(PoseGraph graph, Strain strain, Uncertainty uncertainty) {
        this.graph = graph;
        this.strain = strain;
        this.uncertainty = uncertainty;
    }

    /** Odometry that has just placed a new pose fits exactly, and disturbs nothing. */
    void noteExtension(int created) {
        robots.set(graph.variables().robot(created));
        wanted |= !graph.options().warmStart();
    }

    void noteMeasurement(int measurement) {
        int newer = graph.paths().newerPose(measurement);
        int other = graph.measurements().other(measurement, newer);
        robots.set(graph.variables().robot(newer));
        // The robot that stored a view has long since driven on, so using the view does not disturb its window.
        if (graph.variables().isPose(other) && !graph.variables().is(other, Flag.KEPT)) {
            robots.set(graph.variables().robot(other));
        }
        oldestNamed = Math.min(oldestNamed, newer);
        wanted = true;
    }

    boolean isWanted() {
        return wanted;
    }

    /** The whole map has been solved, windows included. */
    void dismiss() {
        wanted = false;
    }

    /** A solve that is still wanted then takes the full window. */
    void forgetNews() {
        oldestNamed = wanted ? 0 : Integer.MAX_VALUE;
        if (!wanted) {
            robots.clear();
        }
    }

    void solve(Scratch scratch, List<SolveReport> solves) {
        int poses = graph.options().window();
        boolean coversMap = poses >= graph.census().poses();
        if (coversMap) {
            robots.set(0, graph.roster().size());
        }
        if (coversMap || !graph.options().warmStart()) {
            solve(Window.Reach.of(poses), Tolerance.LIVE, scratch, solves);
            return;
        }
        boolean full = strain.hasPassed(READINGS_BETWEEN_FULL, graph.totals());
        solve(
                full ? Window.Reach.of(poses) : new Window.Reach(poses, ENOUGH_READINGS, oldestNamed),
                Tolerance.LIVE,
                scratch,
                solves);
        while (!wanted && strain.isUnusual(graph.totals())) {
            poses *= scratch.window.wasCutShort() ? 1 : GROWTH;
            // From half the map on, the rule for solving all of it takes over.
            if (poses > graph.options().window()
                    && 2L * poses * robots.cardinality() > graph.census().poses()) {
                break;
            }
            double added = strain.added(graph.totals());
            solve(Window.Reach.of(poses), Tolerance.RELIEF, scratch, solves);
            if (added - strain.added(graph.totals()) < WORTHWHILE_SHARE * added) {
                break;
            }
        }
    }

    private void solve(Window.Reach reach, Tolerance tolerance, Scratch scratch, List<SolveReport> solves) {
        IntList free = scratch.window.around(graph, robots, reach);
        if (free.isEmpty()) {
            wanted = false;
            return;
        }
        scratch.selection.window(graph, free);
        if (!graph.options().warmStart()) {
            scratch.selection.deadReckon(graph);
        }
        scratch.problem.log.beginSolve();
        Outcome outcome = scratch.algebra.solve(tolerance);
        solves.add(scratch.problem.log.report(outcome, Update.Scope.WINDOW));
        wanted = outcome.status() != Update.Status.CONVERGED;
        if (outcome.diverged()) {
            return;
        }
        scratch.selection.commit(graph);
        uncertainty.noteWindow();
        if (scratch.selection.hasCancelledDigits()) {
            scratch.selection.reevaluate(graph);
        }
        if (free.size() >= graph.variables().size() - Math.max(1, graph.census().surveyed())) {
            strain.noteRelaxed(graph.totals());
        }
    }

    void write(SavedOutput out) {
        out.writeBytes(robots.toByteArray());
    }

    void read(boolean wasWanted, ByteBuffer in) {
        wanted = wasWanted;
        robots.or(BitSet.valueOf(Saved.readBytes(in)));
        forgetNews();
    }
}
