package dev.homeward.solver.internal.graph;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import org.jspecify.annotations.Nullable;

/**
 * What has grown from one guess: the poses that odometry joined to it before it was tied, and the landmarks that they
 * placed. Its first pose is its <em>anchor</em>, by which the guess holds it and its final poses follow it.
 */
public final class Stretch {
    /** The first pose, which names it to people. */
    final PoseId start;

    /** NONE once the stretch has been given up. */
    int anchor;

    Pose2 guess;

    /** Whether a {@code pose} event or lost odometry gave the guess. Otherwise it says nothing of the world. */
    boolean told;

    /** Null once it is tied. */
    @Nullable
    Body body;

    /** By the roster's clock. */
    long tiedAt;

    final FrameSeries frames = new FrameSeries();

    Stretch(PoseId start, int anchor, Pose2 guess) {
        this.start = start;
        this.anchor = anchor;
        this.guess = guess;
    }

    public PoseId start() {
        return start;
    }

    public Pose2 guess() {
        return guess;
    }

    public boolean isTold() {
        return told;
    }

    public int anchor() {
        return anchor;
    }

    public @Nullable Body body() {
        return body;
    }
}
