package dev.homeward.solver.internal;

import dev.homeward.solver.Finding;
import java.util.List;

/**
 * A map's findings after a batch.
 *
 * @param present all of them
 * @param due whether the batch's update holds them: one has begun, ended or been mended, or a flush repeats them
 * @param trialSolves those that the batch ran to try other starts and explanations; they are in no {@link SolveReport}
 */
public record FindingNews(List<Finding> present, boolean due, int trialSolves) {
    public static final FindingNews NONE = new FindingNews(List.of(), false, 0);
}
