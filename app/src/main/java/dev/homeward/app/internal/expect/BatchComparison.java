package dev.homeward.app.internal.expect;

import dev.homeward.solver.Pose2;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Compares two runs' updates, batch by batch. */
final class BatchComparison implements Pairing.Judge<Batch> {
    /** A pose that an update leaves out lies at most this far, in m and rad, from where it was last published. */
    private static final double PUBLICATION_THRESHOLD = 1e-3;

    private static final int REMEMBERED_POSES = 100_000;

    /** Where each run last published a pose. */
    private record Published(
            @Nullable Pose2 expected, @Nullable Pose2 actual) {}

    private final Tolerances tolerances;
    private final Check batches = new Check("batches", 0);
    private final Check iterations = new Check("iterations", 0);
    private final Check divergences;
    private final PoseCheck poses;
    private final Map<PoseCheck.Name, Published> published = new LinkedHashMap<>(16, 0.75f, true);
    private boolean hasForgotten;
    private @Nullable String firstDiffering;

    BatchComparison(Tolerances tolerances) {
        this.tolerances = tolerances;
        divergences = new Check("divergences", tolerances.divergences);
        poses = new PoseCheck(new Check("published poses", 0), tolerances);
    }

    List<Check> checks() {
        return List.of(batches, iterations, divergences, poses.check());
    }

    /** The batch at which a tolerance was first exceeded. */
    Optional<String> firstDiffering() {
        return Optional.ofNullable(firstDiffering);
    }

    @Override
    public void pair(Batch expected, Batch actual) {
        String name = actual.name();
        if (expected.events() != actual.events()) {
            batches.differs(() -> name + " ends after " + actual.events() + " events, not " + expected.events());
        }
        if (Math.abs((long) expected.iterations() - actual.iterations()) > tolerances.iterations) {
            iterations.differs(() -> name + " took " + actual.iterations() + ", not " + expected.iterations());
        }
        if (expected.diverged() != actual.diverged()) {
            divergences.differs(() -> name + (actual.diverged() ? " diverged" : " no longer diverges"));
        }
        expected.poses().forEach((pose, at) -> compare(pose, at, actual.poses().get(pose), actual));
        actual.poses().forEach((pose, at) -> {
            if (!expected.poses().containsKey(pose)) {
                compare(pose, null, at, actual);
            }
        });
        noteOutcome(actual);
    }

    @Override
    public void alone(Batch batch, boolean wasExpected) {
        batches.differs(() -> batch.name() + (wasExpected ? " is missing" : " is new"));
        noteOutcome(batch);
    }

    /** The least difference can put a pose into one run's update only, so the other's last word on it stands in. */
    private void compare(PoseCheck.Name pose, @Nullable Pose2 expectedNow, @Nullable Pose2 actualNow, Batch batch) {
        Published before = published.getOrDefault(pose, new Published(null, null));
        Pose2 expected = expectedNow != null ? expectedNow : before.expected();
        Pose2 actual = actualNow != null ? actualNow : before.actual();
        if (expected != null && actual != null) {
            double slack = expectedNow == null || actualNow == null ? PUBLICATION_THRESHOLD : 0;
            poses.compare(expected, actual, slack, () -> pose + " in batch " + batch.seq());
        } else if (!hasForgotten) {
            poses.alone(pose + " in batch " + batch.seq(), expected != null);
        }
        published.put(pose, new Published(expected, actual));
        if (published.size() > REMEMBERED_POSES) {
            published.remove(published.keySet().iterator().next());
            hasForgotten = true;
        }
    }

    private void noteOutcome(Batch batch) {
        if (firstDiffering == null && !checks().stream().allMatch(Check::passed)) {
            firstDiffering = batch.name();
        }
    }
}
