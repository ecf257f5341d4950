package dev.homeward.solver.internal.graph;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.saved.Saved;
import dev.homeward.solver.internal.saved.SavedOutput;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The frames that one stretch's final poses were published in. A frame is fixed to the stretch's anchor, so its motion
 * to the map's present frame is that of the anchor since it was opened, whether a fit or a solve has moved that.
 */
final class FrameSeries {
    /** A motion is published when it moves the anchor by 1 mm, or a pose 100 m from it. */
    private static final double WORTH_METRES = VariableTable.WORTH_PUBLISHING;

    private static final double WORTH_RADIANS = 1e-5;

    /** A frame this far from the present one is closed. It doubles with each, so a stretch has few however it wavers. */
    private static final double FIRST_SLACK_METRES = 0.01;

    private record Frame(int number, Pose2 anchor) {}

    private final List<Frame> frames = new ArrayList<>(0);

    /** Where consumers have the anchor. */
    private Pose2 published = Pose2.ORIGIN;

    /** How many of the frames have moved, which are the first. */
    private int moved;

    boolean isEmpty() {
        return frames.isEmpty();
    }

    /** Returns whether the frames have moved. */
    boolean follow(Pose2 anchor) {
        Pose2 change = published.between(anchor);
        boolean moves = !isEmpty() && (length(change) > WORTH_METRES || Math.abs(change.theta()) > WORTH_RADIANS);
        if (moves) {
            published = anchor;
            moved = frames.size();
        }
        return moves;
    }

    /** Whether a pose at this place would be published about there. */
    boolean suits(Pose2 place) {
        return !isEmpty()
                && length(place.between(intoNewest(place))) <= StrictMath.scalb(FIRST_SLACK_METRES, frames.size() - 1);
    }

    void open(int number, Pose2 anchor) {
        published = isEmpty() ? anchor : published;
        frames.add(new Frame(number, published));
    }

    int newest() {
        return frames.get(frames.size() - 1).number();
    }

    /** From the map's present frame. */
    Pose2 intoNewest(Pose2 place) {
        return moved < frames.size() ? place : frames.get(moved - 1).anchor().compose(published.between(place));
    }

    void addMotionsTo(Map<Integer, Pose2> motions) {
        for (Frame frame : frames.subList(0, moved)) {
            motions.put(frame.number(), published.compose(frame.anchor().between(Pose2.ORIGIN)));
        }
    }

    /** Consumers have been told what that series says. Its frames are the first of these. */
    void continueFrom(FrameSeries other) {
        moved = Math.max(moved, Math.min(other.moved, frames.size()));
    }

    private static double length(Pose2 motion) {
        return Math.sqrt(motion.x() * motion.x() + motion.y() * motion.y());
    }

    void write(SavedOutput out) {
        out.writeInt(frames.size());
        for (Frame frame : frames) {
            out.writeInt(frame.number());
            out.writePose(frame.anchor());
        }
        out.writePose(published);
        out.writeInt(moved);
    }

    void read(ByteBuffer in) {
        for (int left = Saved.count(in, Integer.BYTES); left > 0; left--) {
            frames.add(new Frame(in.getInt(), Saved.readPose(in)));
        }
        published = Saved.readPose(in);
        moved = Objects.checkIndex(in.getInt(), frames.size() + 1);
    }
}
