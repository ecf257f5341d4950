package dev.homeward.solver;

import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * An {@link Update} with all else that a batch publishes.
 *
 * @param retired those of the update's poses that are final: they will not be published again
 * @param covariances with {@link EstimatorOptions#covariance()}: of each robot's newest pose if the update holds it,
 *     and after a flush of all poses
 * @param landmarks those that are new or have moved, and after a flush all; none whose place is not yet determined
 * @param untiedRobots robots whose newest pose rests on a guess, as too little ties it to the map's frame so far
 */
public record FullUpdate(
        Update update,
        Set<PoseId> retired,
        Map<PoseId, Marginal> covariances,
        List<LandmarkEstimate> landmarks,
        List<String> untiedRobots) {
    /** An update with nothing else. */
    public FullUpdate(Update update) {
        this(update, Set.of(), Map.of(), List.of(), List.of());
    }
}
