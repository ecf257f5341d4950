package dev.homeward.publisher.internal.archive;

import dev.homeward.solver.Pose2;
import org.jspecify.annotations.Nullable;

/** Where the poses of a run really were. */
public interface TrueTracks {
    /** In the truth's own frame. Null if that is not known, and with a theta of NaN if the heading is not. */
    @Nullable
    Pose2 of(Trajectory track, int index);

    /** The motion from the truth's frame to the map's. */
    Pose2 intoMap(String map);
}
