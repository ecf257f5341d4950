package dev.homeward.solver.internal.graph;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.saved.Saved;
import dev.homeward.solver.internal.saved.SavedOutput;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Numbers the frames that final poses are published in, and tells when they move. Frame 0 is the map's first: that of
 * an assumed origin if any pose retires in it, and else the world's.
 */
public final class Frames {
    private final VariableTable variables;
    private final Stretches stretches;

    /** Those that have any frame. */
    private final List<Stretch> followed = new ArrayList<>();

    private int nextNumber = 1;

    /** The frame that never moves; NONE if an assumed origin has taken 0 and no pose has retired in this one yet. */
    private int world;

    private boolean due;

    /** A final pose as it is published. */
    public record Placed(int frame, Pose2 at) {}

    Frames(VariableTable variables, Stretches stretches) {
        this.variables = variables;
        this.stretches = stretches;
    }

    /** Before a batch's poses are published. */
    public void follow() {
        for (Stretch stretch : followed) {
            due |= stretch.anchor != NONE && stretch.frames.follow(variables.get(stretch.anchor));
        }
    }

    /** For a pose that retires. */
    public Placed place(int pose) {
        Pose2 at = variables.get(pose);
        Stretch stretch = stretches.carrying(pose);
        if (stretch == null) {
            world = world == NONE ? nextNumber++ : world;
            return new Placed(world, at);
        }
        if (!stretch.frames.suits(at)) {
            open(stretch);
        }
        return new Placed(stretch.frames.newest(), stretch.frames.intoNewest(at));
    }

    void open(Stretch stretch) {
        boolean isMapsFirst = stretch.frames.isEmpty() && stretch.equals(stretches.assumed());
        world = isMapsFirst ? NONE : world;
        if (stretch.frames.isEmpty()) {
            followed.add(stretch);
        }
        stretch.frames.open(
                isMapsFirst ? 0 : nextNumber++, stretch.anchor == NONE ? stretch.guess : variables.get(stretch.anchor));
    }

    /** Has the next update hold them all. */
    public void makeDue() {
        due = true;
    }

    /** What the batch's update holds. */
    public SortedMap<Integer, Pose2> takeDue() {
        SortedMap<Integer, Pose2> motions = due ? motions() : Collections.emptySortedMap();
        due = false;
        return motions;
    }

    /** Of all that have moved. */
    public SortedMap<Integer, Pose2> motions() {
        SortedMap<Integer, Pose2> motions = new TreeMap<>();
        followed.forEach(stretch -> stretch.frames.addMotionsTo(motions));
        return Collections.unmodifiableSortedMap(motions);
    }

    /** Overrules whatever another copy of the map has published. */
    public void continueFrom(Frames other) {
        Map<PoseId, FrameSeries> theirs = new HashMap<>();
        other.followed.forEach(stretch -> theirs.put(stretch.start, stretch.frames));
        followed.forEach(stretch -> stretch.frames.continueFrom(theirs.getOrDefault(stretch.start, stretch.frames)));
        makeDue();
    }

    /** After stretches have come or gone otherwise than by {@link #open}. */
    void reindex(List<Stretch> all) {
        followed.clear();
        all.stream().filter(stretch -> !stretch.frames.isEmpty()).forEach(followed::add);
    }

    void write(SavedOutput out) {
        out.writeInt(nextNumber);
        out.writeInt(world);
        out.writeBoolean(due);
    }

    void read(ByteBuffer in) {
        nextNumber = in.getInt();
        world = in.getInt();
        due = Saved.readBoolean(in);
    }
}
