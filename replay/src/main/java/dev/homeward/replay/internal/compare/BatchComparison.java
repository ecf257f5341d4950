package dev.homeward.replay.internal.compare;

import com.fasterxml.jackson.databind.JsonNode;
import dev.homeward.solver.Pose2;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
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
    private final PoseCheck landmarks;
    private final PoseCheck covariances;
    private final Check retirements = new Check("final marks", 0);
    private final Check untied = new Check("untied robots", 0);
    private final PoseCheck frames;
    private final PoseCheck costs;
    private final Check times = new Check("published times", 0);
    private final Check waiting = new Check("waiting events", 0);
    private final FindingCheck findings;
    private final ResultFolder folder;
    private final Map<PoseCheck.Name, Published> published = new LinkedHashMap<>(16, 0.75f, true);

    /** By map: whether it began at a checkpoint, so that a pose's last place may be in no update. */
    private final Map<String, Boolean> resumed = new HashMap<>();

    private boolean hasForgotten;
    private @Nullable String firstDiffering;

    /** What the updates of the expected folder could not hold yet is not compared. */
    BatchComparison(Tolerances tolerances, ResultFolder folder) {
        this.folder = folder;
        this.tolerances = tolerances;
        divergences = new Check("divergences", tolerances.divergences());
        poses = new PoseCheck(new Check("published poses", 0), tolerances);
        landmarks = new PoseCheck(new Check("published landmarks", 0), tolerances);
        covariances = new PoseCheck(new Check("published covariances", 0), tolerances);
        frames = new PoseCheck(new Check("frames", 0), tolerances);
        findings = new FindingCheck(new Check("published findings", 0), tolerances);
        costs = new PoseCheck(new Check("published costs", 0), tolerances);
    }

    List<Check> checks() {
        List<Check> checks =
                new ArrayList<>(List.of(batches, iterations, divergences, poses.check(), times, costs.check()));
        if (folder.version() >= 2) {
            checks.addAll(List.of(landmarks.check(), covariances.check(), retirements, untied));
        }
        if (folder.version() >= 3) {
            checks.addAll(List.of(frames.check(), waiting));
        }
        if (folder.hasFindings()) {
            checks.add(findings.check());
        }
        return checks;
    }

    /** The batch at which a tolerance was first exceeded. */
    Optional<String> firstDiffering() {
        return Optional.ofNullable(firstDiffering);
    }

    @Override
    public void pair(Batch expected, Batch actual) {
        String name = actual.name();
        resumed.merge(actual.map(), actual.seq() > 1, Boolean::logicalAnd);
        if (expected.events() != actual.events()) {
            batches.differs(() -> name + " ends after " + actual.events() + " events, not " + expected.events());
        }
        if (Math.abs((long) expected.iterations() - actual.iterations()) > tolerances.iterations()) {
            iterations.differs(() -> name + " took " + actual.iterations() + ", not " + expected.iterations());
        } else if (tolerances.iterations() == 0
                && !expected.diverged()
                && !actual.diverged()
                && !(expected.scope().equals(actual.scope())
                        && expected.status().equals(actual.status()))) {
            iterations.differs(() -> name + " is a " + actual.scope() + " solve that ended as " + actual.status()
                    + ", not a " + expected.scope() + " solve that ended as " + expected.status());
        }
        costs.compareCosts(expected.cost(), actual.cost(), () -> name);
        if (expected.waiting() != actual.waiting()) {
            waiting.differs(() -> name + " leaves " + actual.waiting() + " waiting, not " + expected.waiting());
        }
        if (expected.diverged() != actual.diverged()) {
            divergences.differs(() -> name + (actual.diverged() ? " diverged" : " no longer diverges"));
        }
        if (!expected.untied().equals(actual.untied())) {
            String robot = Stream.concat(expected.untied().stream(), actual.untied().stream())
                    .filter(one ->
                            expected.untied().contains(one) != actual.untied().contains(one))
                    .findFirst()
                    .orElseThrow();
            untied.differs(() -> "'" + robot + "' is " + (actual.untied().contains(robot) ? "newly" : "no longer")
                    + " untied in " + name);
        }
        expected.items()
                .forEach((key, item) -> compare(key, item, actual.items().get(key), actual));
        actual.items().forEach((key, item) -> {
            if (!expected.items().containsKey(key)) {
                compare(key, null, item, actual);
            }
        });
        compareFrames(expected, actual);
        compareFindings(expected.findings(), actual.findings(), actual);
        noteOutcome(actual);
    }

    private void compareFindings(@Nullable List<JsonNode> expected, @Nullable List<JsonNode> actual, Batch batch) {
        if (expected != null && actual != null) {
            findings.compare(expected, actual, " in batch " + batch.seq());
        } else if (expected != null || actual != null) {
            findings.check()
                    .differs(() -> batch.name() + (actual == null ? " no longer" : " newly") + " tells of findings");
        }
    }

    private void compareFrames(Batch expected, Batch actual) {
        Stream.concat(expected.frames().keySet().stream(), actual.frames().keySet().stream())
                .distinct()
                .forEach(number -> {
                    String where = "frame " + number + " in " + actual.name();
                    Pose2 before = expected.frames().get(number);
                    Pose2 now = actual.frames().get(number);
                    if (before == null || now == null) {
                        frames.alone(where, before != null);
                    } else {
                        frames.compare(before, now, 0, () -> where);
                    }
                });
    }

    @Override
    public void alone(Batch batch, boolean wasExpected) {
        batches.differs(() -> batch.name() + (wasExpected ? " is missing" : " is new"));
        noteOutcome(batch);
    }

    private void compare(PoseCheck.Name name, Batch.@Nullable Item expected, Batch.@Nullable Item actual, Batch batch) {
        comparePlaces(name, expected == null ? null : expected.at(), actual == null ? null : actual.at(), batch);
        if (expected != null && actual != null) {
            covariances.compareCovariances(
                    expected.covariance(), actual.covariance(), () -> name + " in batch " + batch.seq());
            PoseCheck.compareTimes(times, expected.time(), actual.time(), () -> name + " in batch " + batch.seq());
            if (expected.frame() != actual.frame()) {
                frames.check().differs(() -> name + " is in frame " + actual.frame() + ", not " + expected.frame());
            }
        }
        boolean isFinal = actual != null && actual.isFinal();
        if (isFinal != (expected != null && expected.isFinal())) {
            retirements.differs(
                    () -> name + (isFinal ? " is newly" : " is no longer") + " final in batch " + batch.seq());
        }
    }

    /** The least difference can put a pose into one run's update only, so the other's last word on it stands in. */
    private void comparePlaces(
            PoseCheck.Name pose, @Nullable Pose2 expectedNow, @Nullable Pose2 actualNow, Batch batch) {
        PoseCheck places = pose.isLandmark() ? landmarks : poses;
        Published before = published.getOrDefault(pose, new Published(null, null));
        Pose2 expected = expectedNow != null ? expectedNow : before.expected();
        Pose2 actual = actualNow != null ? actualNow : before.actual();
        if (expected != null && actual != null) {
            double slack = expectedNow == null || actualNow == null ? PUBLICATION_THRESHOLD : 0;
            places.compare(expected, actual, slack, () -> pose + " in batch " + batch.seq());
        } else if (!hasForgotten && !resumed.getOrDefault(batch.map(), false)) {
            places.alone(pose + " in batch " + batch.seq(), expected != null);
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
