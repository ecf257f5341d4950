package dev.homeward.solver.internal.newton;

import static dev.homeward.solver.internal.newton.Problem.POSE;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Predicts what it would cost a solved map to give way to a closure: ½ rᵀ(C + J H⁻¹ Jᵀ)⁻¹ r, for the closure's error
 * r, covariance C and Jacobian J. After long drift J H⁻¹ Jᵀ is large, and so a large error costs little.
 */
public final class Innovation {
    private final Problem problem;
    private final ReducedSystem system;
    private final LocalTerm term = new LocalTerm();
    private final double[] column;
    private final boolean factorised;

    /** Factorises the Gauss-Newton matrix H; the predictions hold until the next solve. */
    public Innovation(Problem problem, ReducedSystem system) {
        this.problem = problem;
        this.system = system;
        column = new double[3 * problem.nodeCount];
        term.configure(problem.options);
        system.assembleGaussNewton(0);
        factorised = system.factorise();
    }

    /** Returns 0 where there is no telling, so that the closure gets its trial. */
    public double cost(int edge) {
        if (!factorised) {
            return 0;
        }
        double[] rows = problem.rows;
        int at = problem.rowAt[edge];
        term.place(problem.poses, POSE * problem.from[edge], POSE * problem.to[edge]);
        term.evaluate(rows, at, true);
        term.differentiateTwice(rows, at, false);
        double cx = Math.sqrt(problem.options.gamma()) * rows[at + Row.C_X];
        double cy = Math.sqrt(problem.options.gamma()) * rows[at + Row.C_Y];
        DMatrixRMaj information =
                new DMatrixRMaj(3, 3, true, term.hxx, term.hxy, cx, term.hxy, term.hyy, cy, cx, cy, term.hbb);
        DMatrixRMaj error = new DMatrixRMaj(
                3,
                1,
                true,
                term.x - Row.motionX(rows, at),
                term.y - Row.motionY(rows, at),
                StrictMath.atan2(term.sinBeta, term.cosBeta));

        // (C + S)⁻¹ = (I + C⁻¹S)⁻¹ C⁻¹, which holds with unknown axes too.
        DMatrixRMaj widened = CommonOps_DDRM.identity(3);
        CommonOps_DDRM.multAdd(information, mapCovariance(edge), widened);
        DMatrixRMaj pull = new DMatrixRMaj(3, 1);
        if (!CommonOps_DDRM.solve(widened, CommonOps_DDRM.mult(information, error, null), pull)) {
            return 0;
        }
        return 0.5 * CommonOps_DDRM.dot(error, pull);
    }

    /** S = J H⁻¹ Jᵀ. */
    private DMatrixRMaj mapCovariance(int edge) {
        int from = problem.from[edge];
        int to = problem.to[edge];
        double cos = problem.poses[POSE * from + 2];
        double sin = problem.poses[POSE * from + 3];
        double[] jacobian = Linearisation.jacobian(cos, sin, term.x, term.y);
        int[] unknowns = {3 * from, 3 * from + 1, 3 * from + 2, 3 * to, 3 * to + 1, 3 * to + 2};
        DMatrixRMaj covariance = new DMatrixRMaj(3, 3);
        for (int j = 0; j < 3; j++) {
            for (int k = 0; k < unknowns.length; k++) {
                column[unknowns[k]] = -jacobian[6 * j + k];
            }
            system.solve(column, column);
            Arrays.fill(column, 3 * problem.freeCount, column.length, 0);
            for (int i = 0; i < 3; i++) {
                for (int k = 0; k < unknowns.length; k++) {
                    covariance.add(i, j, jacobian[6 * i + k] * column[unknowns[k]]);
                }
            }
            Arrays.fill(column, 0);
        }
        return covariance;
    }
}
