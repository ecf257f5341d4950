package dev.homeward.solver;

import dev.homeward.solver.internal.FindingNews;
import dev.homeward.solver.internal.FrameNews;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;

/** What the Java API shows of a batch's report. */
record ReportedBatch(
        FullUpdate full, FrameNews news, FindingNews found, List<RobotCalibration> calibrations, int waiting)
        implements BatchResult {
    @Override
    public Update update() {
        return full.update();
    }

    @Override
    public Set<PoseId> retired() {
        return full.retired();
    }

    @Override
    public Map<PoseId, Marginal> covariances() {
        return full.covariances();
    }

    @Override
    public List<LandmarkEstimate> landmarks() {
        return full.landmarks();
    }

    @Override
    public List<String> untiedRobots() {
        return full.untiedRobots();
    }

    @Override
    public int frameOf(PoseId pose) {
        if (!retired().contains(pose)) {
            throw new IllegalArgumentException("pose " + pose.id() + " of '" + pose.robot()
                    + "' is not final in this batch; a pose that is not final is in the map's present frame");
        }
        return news.ofRetired().getOrDefault(pose, 0);
    }

    @Override
    public SortedMap<Integer, Pose2> frames() {
        return news.moved();
    }

    @Override
    public Optional<List<Finding>> findings() {
        return found.due() ? Optional.of(found.present()) : Optional.empty();
    }
}
