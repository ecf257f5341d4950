package dev.homeward.solver.internal.newton;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.sparse.IntList;
import java.util.Arrays;
import java.util.BitSet;

/**
 * The guesses that hold nodes of a {@link Problem}: weak priors. One that was told has a Cauchy loss, so that links can still drag a
 * part any distance from a wrong guess. They are no measurements, and count towards no cost or covariance that is
 * published. The heading's term is taken for unit vectors, and so leaves the multipliers alone.
 */
public final class Holds {
    private static final int STRIDE = 6;

    private final IntList nodes = new IntList();

    /** Each has x, y, u₁, u₂, and the weights of position and heading. */
    private double[] guesses = {};

    private final BitSet told = new BitSet();

    /** Of the hold last evaluated: its derivatives by (x, y, θ), under the loss. The second ones are Gauss-Newton's. */
    final double[] gradient = new double[3];

    final double[] curvature = new double[3];

    void clear() {
        nodes.clear();
        told.clear();
    }

    /** For a free node. A guess that nobody has told says nothing of the heading, so its {@code radians} are infinite. */
    public void add(int node, Pose2 guess, double metres, double radians) {
        int at = STRIDE * nodes.size();
        guesses = at < guesses.length ? guesses : Arrays.copyOf(guesses, 2 * at + STRIDE);
        guesses[at] = guess.x();
        guesses[at + 1] = guess.y();
        guesses[at + 2] = StrictMath.cos(guess.theta());
        guesses[at + 3] = StrictMath.sin(guess.theta());
        guesses[at + 4] = 1 / (metres * metres);
        guesses[at + 5] = 1 / (radians * radians);
        nodes.add(node);
        told.set(node, Double.isFinite(radians));
    }

    /** Whether a guess that was told holds the node. */
    public boolean isTold(int node) {
        return told.get(node);
    }

    int size() {
        return nodes.size();
    }

    int node(int hold) {
        return nodes.get(hold);
    }

    /** Returns its cost. */
    double evaluate(int hold, double[] poses) {
        int at = STRIDE * hold;
        int pose = Problem.POSE * node(hold);
        double x = poses[pose] - guesses[at];
        double y = poses[pose + 1] - guesses[at + 1];
        double length = Math.sqrt(poses[pose + 2] * poses[pose + 2] + poses[pose + 3] * poses[pose + 3]);
        double cos = (guesses[at + 2] * poses[pose + 2] + guesses[at + 3] * poses[pose + 3]) / length;
        double sin = (guesses[at + 2] * poses[pose + 3] - guesses[at + 3] * poses[pose + 2]) / length;
        double ofPosition = guesses[at + 4] * (x * x + y * y) / 2;
        // Contradicting bearings fit best from afar: against a Cauchy loss alone they took crowds 10 km out.
        Loss loss = isTold(node(hold)) ? Loss.CAUCHY : Loss.TRUSTED;
        curvature[0] = curvature[1] = loss.weight(ofPosition) * guesses[at + 4];
        curvature[2] = guesses[at + 5];
        gradient[0] = curvature[0] * x;
        gradient[1] = curvature[1] * y;
        gradient[2] = curvature[2] * sin;
        return loss.value(ofPosition) + curvature[2] * (1 - cos);
    }
}
