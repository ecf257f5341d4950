package dev.homeward.solver.internal.marginal;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.Reading;
import dev.homeward.solver.internal.newton.Linearisation;
import dev.homeward.solver.internal.newton.Matrix3;
import dev.homeward.solver.internal.newton.Row;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;

/**
 * A summary in the making: how one variable of a {@link Front} lies relative to another, and how well that is known.
 * It has three readings between two poses, two from a pose to a point, and between two points only their distance.
 */
final class Relation {
    private static final int BISECTIONS = 50;

    /** No strain of a real map reaches these, in the sine of a turn and in metres beyond the relation's length. */
    private static final double LARGEST_SINE = 0.7;

    private static final double LARGEST_METRES = 100;

    final int fromSlot;
    final int toSlot;
    final int readings;

    /** The summary that it replaces, or NONE. */
    int measurement = NONE;

    Matrix3 information = Matrix3.ZERO;

    /** The current estimate less the measured value. The third is the sine of the turn's error. */
    final double[] residual = new double[3];

    /** The gradient of the summary that it replaces, by its readings. */
    private double[] oldPull = new double[3];

    double oldCost;

    private final Pose2 relative;
    private final int[] unknowns;

    /** Three rows of six, which are zero beyond its readings. */
    private final double[] jacobian;

    Relation(int fromSlot, int toSlot, Pose2 from, Pose2 to, int readings) {
        this.fromSlot = fromSlot;
        this.toSlot = toSlot;
        this.readings = readings;
        relative = from.between(to);
        unknowns = Front.unknowns(fromSlot, toSlot);
        jacobian = Linearisation.jacobian(
                StrictMath.cos(from.theta()), StrictMath.sin(from.theta()), relative.x(), relative.y());
        for (int i = 0; readings == 1 && i < 6; i++) {
            jacobian[i] = i == 2 || length() == 0
                    ? 0
                    : (relative.x() * jacobian[i] + relative.y() * jacobian[6 + i]) / length();
        }
        Arrays.fill(jacobian, 6 * readings, jacobian.length, 0);
    }

    private double length() {
        return Math.sqrt(relative.x() * relative.x() + relative.y() * relative.y());
    }

    /** Goes on from a summary that exists; {@code term} is its linearisation. */
    void resume(int summary, double[] rows, Linearisation term) {
        measurement = summary;
        oldCost = term.cost();

        information = term.information();
        if (readings == 1) {
            information = Matrix3.diagonal(information.trace(), 0, 0);
            oldPull = information.times(length() - Row.measuredDistance(rows, Row.LENGTH * summary), 0, 0);
        } else {
            oldPull = term.gradient();
        }
    }

    /** J v, for a v over the front's unknowns that starts at {@code at}. */
    double[] project(double[] values, int at) {
        double[] result = new double[3];
        for (int i = 0; i < 6; i++) {
            double value = unknowns[i] == NONE ? 0 : values[at + unknowns[i]];
            for (int row = 0; row < 3; row++) {
                result[row] += jacobian[6 * row + i] * value;
            }
        }
        return result;
    }

    /** J Σ Jᵀ, with 1 on the diagonal beyond its readings. */
    Matrix3 covariance(DMatrixRMaj joint) {
        double[] result = {0, 0, 0, 0, readings < 2 ? 1 : 0, 0, 0, 0, readings < 3 ? 1 : 0};
        for (int i = 0; i < 6; i++) {
            if (unknowns[i] != NONE) {
                double[] projected = project(joint.data, joint.numCols * unknowns[i]);
                for (int k = 0; k < 9; k++) {
                    result[k] += jacobian[6 * (k / 3) + i] * projected[k % 3];
                }
            }
        }
        return Matrix3.of(result);
    }

    /** Adds Jᵀ Ω J. */
    void addInformationTo(DMatrixRMaj matrix) {
        for (int i = 0; i < 6; i++) {
            if (unknowns[i] != NONE) {
                spread(
                        1,
                        information.times(jacobian[i], jacobian[6 + i], jacobian[12 + i]),
                        matrix.data,
                        matrix.numCols * unknowns[i]);
            }
        }
    }

    boolean hasPlausibleResidual() {
        return Math.abs(residual[2]) < LARGEST_SINE
                && Math.abs(residual[0]) + Math.abs(residual[1]) < LARGEST_METRES + length();
    }

    void addOldPullTo(double[] gradient) {
        spread(1, oldPull, gradient, 0);
    }

    /** Takes Jᵀ Ω r off. */
    void subtractPullFrom(double[] gradient) {
        spread(-1, information.times(residual), gradient, 0);
    }

    private void spread(double factor, double[] force, double[] values, int at) {
        for (int i = 0; i < 6; i++) {
            if (unknowns[i] != NONE) {
                values[at + unknowns[i]] +=
                        factor * (jacobian[i] * force[0] + jacobian[6 + i] * force[1] + jacobian[12 + i] * force[2]);
            }
        }
    }

    /** The kernel weighs the turn by γ, which the information holds already. */
    double[] toRow(double gamma) {
        Matrix3 w = information;
        if (!(w.trace() > 0 && Double.isFinite(w.form(residual)))) {
            return new Row().numbers();
        }
        if (readings == 1) {
            return new Row()
                    .distance(new Reading(length() - residual[0], 1 / Math.sqrt(w.trace())))
                    .numbers();
        }
        double[] error = readings == 3 ? errorThatPullsAlike() : residual;
        Pose2 measured = new Pose2(relative.x() - error[0], relative.y() - error[1], relative.theta() - error[2]);
        double scale = readings == 3 ? 1 / Math.sqrt(gamma) : 0;
        return new Row()
                .motion(
                        measured,
                        w.get(0, 0),
                        w.get(0, 1),
                        scale * w.get(0, 2),
                        w.get(1, 1),
                        scale * w.get(1, 2),
                        scale * scale * w.get(2, 2))
                .numbers();
    }

    /**
     * The errors (e, β) at which the kernel's gradient is Ω r. Its turn term is not quadratic, and where Ω is nearly
     * singular that matters. With e = r + W⁺c (s − sin β) the pull on the offset is right for any β, which leaves one
     * equation for the torque: k sin β + (c·e) cos β = (Ω r)₃.
     */
    private double[] errorThatPullsAlike() {
        Matrix3 w = information;
        Matrix3 ofOffset = Matrix3.of(w.get(0, 0), w.get(0, 1), 0, w.get(0, 1), w.get(1, 1), 0, 0, 0, 0);
        double[] give = ofOffset.spectrum()
                .map(value -> value > Matrix3.ROUNDING * ofOffset.trace() ? 1 / value : 0)
                .times(w.get(0, 2), w.get(1, 2), 0);
        double torque = w.times(residual)[2];
        double[] error = new double[3];
        double span = w.get(2, 2) > 0 ? 0.5 : 0;
        for (int i = 0; i < BISECTIONS; i++, span /= 2) {
            double sin = StrictMath.sin(error[2]);
            error[0] = residual[0] + give[0] * (residual[2] - sin);
            error[1] = residual[1] + give[1] * (residual[2] - sin);
            double lacking = torque
                    - (w.get(2, 2) * sin
                            + (w.get(0, 2) * error[0] + w.get(1, 2) * error[1]) * StrictMath.cos(error[2]));
            if (lacking == 0) {
                break;
            }
            error[2] += lacking > 0 ? span : -span;
        }
        return error;
    }
}
