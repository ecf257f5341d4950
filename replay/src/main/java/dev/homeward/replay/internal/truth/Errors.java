package dev.homeward.replay.internal.truth;

import dev.homeward.solver.Pose2;

/** The errors of some poses, in metres and radians. Each root mean square is NaN if nothing went into it. */
public final class Errors {
    private static final class MeanSquare {
        long count;
        double sum;

        void add(double value) {
            if (!Double.isNaN(value)) {
                count++;
                sum += value * value;
            }
        }

        double root() {
            return Math.sqrt(sum / count);
        }
    }

    private final MeanSquare positions = new MeanSquare();
    private final MeanSquare headings = new MeanSquare();
    private final MeanSquare legs = new MeanSquare();
    private double worst;

    void addPose(Pose2 estimate, Pose2 truth) {
        double metres = StrictMath.hypot(estimate.x() - truth.x(), estimate.y() - truth.y());
        positions.add(metres);
        headings.add(Pose2.wrap(estimate.theta() - truth.theta()));
        worst = Math.max(worst, metres);
    }

    /** Both are the motion over the same metre of a track. */
    void addLeg(Pose2 estimate, Pose2 truth) {
        legs.add(StrictMath.hypot(estimate.x() - truth.x(), estimate.y() - truth.y()));
    }

    public long poses() {
        return positions.count;
    }

    /** What evo_ape gives as its rmse. */
    public double rms() {
        return positions.root();
    }

    public double worst() {
        return worst;
    }

    public double headingRms() {
        return headings.root();
    }

    /** What evo_rpe gives for a delta of 1 m. It needs true headings. */
    public double perMetreRms() {
        return legs.root();
    }
}
