package dev.homeward.replay.internal.truth;

import dev.homeward.solver.Pose2;

/** Finds the rigid motion that brings some points nearest to their partners, in the sense of least squares. */
final class Alignment {
    private long count;
    private double meanX;
    private double meanY;
    private double partnerX;
    private double partnerY;

    /** Σ a·b and Σ a×b about the means. They are updated as Welford does, so coordinates of millions of metres lose nothing. */
    private double dot;

    private double cross;

    void add(Pose2 point, Pose2 partner) {
        count++;
        double x = point.x() - meanX;
        double y = point.y() - meanY;
        meanX += x / count;
        meanY += y / count;
        partnerX += (partner.x() - partnerX) / count;
        partnerY += (partner.y() - partnerY) / count;
        dot += x * (partner.x() - partnerX) + y * (partner.y() - partnerY);
        cross += x * (partner.y() - partnerY) - y * (partner.x() - partnerX);
    }

    Pose2 motion() {
        return new Pose2(partnerX, partnerY, StrictMath.atan2(cross, dot)).compose(new Pose2(-meanX, -meanY, 0));
    }
}
