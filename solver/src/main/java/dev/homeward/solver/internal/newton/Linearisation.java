package dev.homeward.solver.internal.newton;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Pose2;

/**
 * One measurement to second order, in Gauss-Newton's form, for the small dense problems beside the solver. Its cost is
 * a function of (d, β), and the Jacobian leads there from the (x, y, θ) of its two variables. One instance is filled
 * again for each measurement.
 */
public final class Linearisation {
    private final LocalTerm term = new LocalTerm();
    private double[] jacobian = new double[18];
    private final double[] information = new double[9];

    public Linearisation(EstimatorOptions options) {
        term.configure(options);
    }

    /** Takes the two variables as offsets into an array of (x, y, u₁, u₂). */
    public double cost(double[] poses, int from, int to, double[] rows, int at) {
        term.place(poses, from, to);
        term.evaluateAfresh(rows, at);
        return term.cost;
    }

    public double cost(Problem problem, int edge) {
        return cost(
                problem.poses,
                Problem.POSE * problem.from[edge],
                Problem.POSE * problem.to[edge],
                problem.rows,
                problem.rowAt[edge]);
    }

    public double linearise(Problem problem, int edge) {
        return linearise(
                problem.poses,
                Problem.POSE * problem.from[edge],
                Problem.POSE * problem.to[edge],
                problem.rows,
                problem.rowAt[edge]);
    }

    /** Returns the cost too. */
    public double linearise(double[] poses, int from, int to, double[] rows, int at) {
        cost(poses, from, to, rows, at);
        term.differentiateTwice(rows, at, false);
        information[0] = term.hxx;
        information[1] = information[3] = term.hxy;
        information[2] = information[6] = term.hxb;
        information[4] = term.hyy;
        information[5] = information[7] = term.hyb;
        information[8] = term.hbb;
        jacobian = jacobian(poses[from + 2], poses[from + 3], term.x, term.y);
        return term.cost;
    }

    /** Three rows of six, for a first variable with the heading (cos, sin) that sees the second at (x, y). */
    public static double[] jacobian(double cos, double sin, double x, double y) {
        return new double[] {-cos, -sin, y, cos, sin, 0, sin, -cos, -x, -sin, cos, 0, 0, 0, -1, 0, 0, 1};
    }

    /** As last evaluated. */
    public double cost() {
        return term.cost;
    }

    /** Its half for one of the two variables. */
    public Matrix3 jacobian(boolean ofFirst) {
        double[] j = jacobian;
        int at = ofFirst ? 0 : 3;
        return Matrix3.of(
                j[at], j[at + 1], j[at + 2], j[at + 6], j[at + 7], j[at + 8], j[at + 12], j[at + 13], j[at + 14]);
    }

    /** By (d, β). */
    public Matrix3 information() {
        return Matrix3.of(information.clone());
    }

    /** By (d, β). */
    public double[] gradient() {
        return new double[] {term.gx, term.gy, term.gb};
    }

    /** By one of the six unknowns. */
    public double gradient(int i) {
        return jacobian[i] * term.gx + jacobian[6 + i] * term.gy + jacobian[12 + i] * term.gb;
    }

    /** By two of the six unknowns. */
    public double hessian(int i, int j) {
        double sum = 0;
        for (int row = 0; row < 3; row++) {
            sum += jacobian[6 * row + i]
                    * (information[3 * row] * jacobian[j]
                            + information[3 * row + 1] * jacobian[6 + j]
                            + information[3 * row + 2] * jacobian[12 + j]);
        }
        return sum;
    }

    /** As last evaluated: the offset between the points that it measures. */
    public Pose2 seen() {
        return new Pose2(term.seenX, term.seenY, 0);
    }

    /** As last evaluated: the point that it measures, from the second variable and in the frame of the first. */
    public Pose2 lever() {
        return new Pose2(term.leverX, term.leverY, 0);
    }
}
