package dev.homeward.solver.internal.estimator;

import dev.homeward.solver.Marginal;
import dev.homeward.solver.internal.graph.Flag;
import dev.homeward.solver.internal.graph.Marginals;
import dev.homeward.solver.internal.graph.MeasurementTable;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.graph.Variable;
import dev.homeward.solver.internal.graph.VariableTable;
import dev.homeward.solver.internal.newton.Linearisation;
import dev.homeward.solver.internal.newton.Matrix3;
import dev.homeward.solver.internal.newton.Posterior;
import dev.homeward.solver.internal.newton.Row;
import dev.homeward.solver.internal.saved.SavedOutput;
import java.nio.ByteBuffer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a covariance with each variable. A whole-map solve gives them exactly. In between, odometry carries them to
 * new poses, and a window solve renews its own from those of the poses that it holds.
 */
final class Uncertainty {
    /** Those steps err on the cautious side, and that adds up. Exact ones come when the windows have cost this much more. */
    private static final int WINDOW_WORK_PER_REFRESH = 8;

    /** Beyond σ = 30 km, a variance is what rounding has left of an unbounded one. */
    private static final double LARGEST_VARIANCE = Posterior.UNBOUNDED / 1e3;

    private final PoseGraph graph;
    private final VariableTable variables;
    private final Marginals marginals;
    private Scratch scratch;

    /** In measurements. Below 0 the covariances are due for a refresh. */
    private long workLeft;

    Uncertainty(PoseGraph graph, Scratch scratch) {
        this.graph = graph;
        this.scratch = scratch;
        variables = graph.variables();
        marginals = variables.marginals();
    }

    void moveTo(Scratch other) {
        scratch = other;
    }

    private boolean isOn() {
        return graph.options().covariance();
    }

    /** For a change that the stored covariances cannot follow. */
    void invalidate() {
        workLeft = isOn() ? -1 : 0;
        if (!isOn()) {
            marginals.clear();
        }
    }

    /** Gives a variable that a measurement has just created the covariance that follows from it. */
    void noteCreated(int measurement, int created) {
        if (!isOn()) {
            return;
        }
        MeasurementTable measurements = graph.measurements();
        if (measurements.readings(measurement) < variables.type(created).freedoms
                && !measurements.isBackbone(measurement)) {
            invalidate();
            return;
        }
        boolean forward = measurements.to(measurement) == created;
        Linearisation term = new Linearisation(graph.options());
        term.linearise(
                variables.numbers(),
                VariableTable.STRIDE * measurements.from(measurement),
                VariableTable.STRIDE * measurements.to(measurement),
                measurements.rows(),
                Row.LENGTH * measurement);
        double least = 1 / Posterior.UNBOUNDED;
        double padding = variables.type(created) == Variable.POINT ? Posterior.UNBOUNDED : 0;
        Matrix3 noise = term.information()
                .plus(1, Matrix3.diagonal(0, 0, padding))
                .spectrum()
                .map(value -> 1 / Math.max(least, value));
        Matrix3 relative =
                noise.plus(1, term.jacobian(forward).around(stored(measurements.other(measurement, created))));
        Matrix3 own = term.jacobian(!forward);
        // The Jacobian by the second variable is a rotation, and that by the first has a lever beside it.
        Matrix3 back = forward
                ? own.transposed()
                : own.transposed().times(own).inverse().times(own.transposed());
        marginals.set(created, back.around(relative));
    }

    private Matrix3 stored(int variable) {
        return graph.isMovable(variable) && marginals.has(variable) ? marginals.get(variable) : Matrix3.ZERO;
    }

    /** After a window solve, whose problem is still in place. */
    void noteWindow() {
        if (isOn() && workLeft >= 0) {
            store(scratch.algebra.posterior.marginals(node -> stored(scratch.selection.variable(node))));
            // An unbounded variance spreads to all that leans on it, and may be bounded by now.
            boolean leansOnUnbounded = IntStream.range(scratch.problem.freeCount(), scratch.problem.nodeCount())
                    .anyMatch(node -> stored(scratch.selection.variable(node)).trace() > LARGEST_VARIANCE);
            workLeft -= (leansOnUnbounded ? WINDOW_WORK_PER_REFRESH : 1L) * scratch.problem.edgeCount();
        }
    }

    /** After a whole-map solve, whose problem is still in place. */
    void noteWholeMap() {
        if (isOn()) {
            store(scratch.algebra.posterior.marginals(null));
            workLeft = WINDOW_WORK_PER_REFRESH
                    * (scratch.problem.edgeCount() + scratch.problem.pattern().slots() / 4L);
        }
    }

    /** At the end of a batch. */
    void refreshIfDue() {
        if (isOn() && workLeft < 0 && graph.measurements().size() > 0) {
            scratch.selection.wholeMap(graph);
            if (scratch.problem.freeCount() > 0) {
                noteWholeMap();
            }
        }
    }

    private void store(Matrix3 @Nullable [] solved) {
        for (int node = 0; node < scratch.problem.freeCount(); node++) {
            marginals.set(
                    scratch.selection.variable(node),
                    solved == null
                            ? Matrix3.diagonal(Posterior.UNBOUNDED, Posterior.UNBOUNDED, Posterior.UNBOUNDED)
                            : solved[node]);
        }
    }

    /** In a part that nothing ties to the map's frame, all is unknown. The axes are turned by {@code turn}. */
    static Marginal published(PoseGraph graph, int variable, double turn) {
        VariableTable variables = graph.variables();
        boolean fixed = variables.is(variable, Flag.FIXED);
        boolean placed = fixed
                || (graph.topology().isAnchored(variable)
                        && variables.marginals().has(variable));
        Matrix3 c = placed && !fixed ? variables.marginals().get(variable) : Matrix3.ZERO;
        if (turn != 0) {
            double cos = StrictMath.cos(turn);
            double sin = StrictMath.sin(turn);
            c = Matrix3.of(cos, -sin, 0, sin, cos, 0, 0, 0, 1).around(c);
        }
        // What is untied although its links bound it on every axis may have another place, of which they say nothing.
        placed &= !variables.is(variable, Flag.UNTIED)
                || c.trace() - (variables.type(variable) == Variable.POINT ? c.get(2, 2) : 0) > LARGEST_VARIANCE;
        boolean x = placed && c.get(0, 0) < LARGEST_VARIANCE;
        boolean y = placed && c.get(1, 1) < LARGEST_VARIANCE;
        boolean t = placed && c.get(2, 2) < LARGEST_VARIANCE && variables.type(variable) != Variable.POINT;
        return new Marginal(
                x ? c.get(0, 0) : Marginal.UNKNOWN,
                x && y ? c.get(0, 1) : 0,
                x && t ? c.get(0, 2) : 0,
                y ? c.get(1, 1) : Marginal.UNKNOWN,
                y && t ? c.get(1, 2) : 0,
                t ? c.get(2, 2) : Marginal.UNKNOWN);
    }

    void write(SavedOutput out) {
        out.writeLong(workLeft);
    }

    void read(ByteBuffer in) {
        workLeft = in.getLong();
    }
}
