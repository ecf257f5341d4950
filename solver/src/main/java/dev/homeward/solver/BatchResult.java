package dev.homeward.solver;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;

/** All that one batch publishes. Later releases may add methods. */
public sealed interface BatchResult permits ReportedBatch {
    Update update();

    /** Those of the update's poses that are final: they will not be published again. */
    Set<PoseId> retired();

    /** As in {@link FullUpdate}. */
    Map<PoseId, Marginal> covariances();

    /** Those that are new or have moved, and after a flush all; none whose place is not yet determined. */
    List<LandmarkEstimate> landmarks();

    /** Robots with a pose that rests on a guess, as too little ties it to the map's frame so far. */
    List<String> untiedRobots();

    /** How many events wait for poses that have not come yet. */
    int waiting();

    /**
     * The number of the frame that a final pose is published in. All other poses are in the map's present frame.
     *
     * @throws IllegalArgumentException if the pose is not among {@link #retired()}
     */
    int frameOf(PoseId pose);

    /**
     * By number, every frame that has ever moved, with the motion from it to the map's present frame. It is empty unless one has
     * just moved, or the batch held a flush. So keep the newest motion of each number: a final pose lies at {@code
     * motion.compose(pose)}, or where it was published if its frame has none.
     */
    SortedMap<Integer, Pose2> frames();

    /** All of the map's findings, if one has begun, ended or been mended, or a flush repeats them. An empty list clears them. */
    Optional<List<Finding>> findings();

    /** Those that have changed, and after a flush all. One without values clears its robot's. */
    List<RobotCalibration> calibrations();
}
