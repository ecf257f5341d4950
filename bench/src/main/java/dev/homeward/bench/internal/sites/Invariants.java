package dev.homeward.bench.internal.sites;

import dev.homeward.bench.internal.sites.Drive.Place;
import dev.homeward.solver.Event;
import dev.homeward.solver.Marginal;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.RejectReason;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What must hold on every faultless site. Each check returns the worst breach, in words. */
final class Invariants {
    enum Invariant {
        HISTORY_PLACE("A short history ends where a long one does"),
        HISTORY_SIGMA("A short history ends with the σ of a long one"),
        HISTORY_TIES("A short history ties the robots that a long one does"),
        ORDER("The order within the allowed disorder changes nothing"),
        RESTORE("A snapshot and restore changes no bit"),
        MOTION("A rigid motion of the input moves the map alike"),
        TRUTH("No tied pose is over 10 σ and a metre from the truth"),
        GUESS("No pose strays far beyond its guess"),
        ACCOUNT("Every event is applied, a duplicate, waiting or rejected");

        final String claim;

        Invariant(String claim) {
            this.claim = claim;
        }
    }

    /** Summaries are linearised where their poses then were, so what is uncertain may differ by a share of its σ. */
    private static final double HISTORY_METRES = 0.05;

    private static final double HISTORY_SIGMAS = 0.5;
    private static final double SIGMA_FACTOR = 1.15;
    private static final double SAME_METRES = 0.005;
    private static final double SAME_SIGMAS = 0.05;
    private static final double STRAY_METRES = 10;

    private final SiteCase site;
    private final Drive brief;
    private final Drive whole;

    Invariants(SiteCase site) {
        this.site = site;
        brief = new Drive(site.events(), site.options(), site.batch(), null);
        whole = withAllPoses(site.events());
    }

    private Drive withAllPoses(List<Event> events) {
        return new Drive(events, site.withAllPoses(), site.batch(), null);
    }

    Optional<String> check(Invariant invariant) {
        Worst worst = new Worst();
        switch (invariant) {
            case HISTORY_PLACE -> comparePlaces(brief, Pose2.ORIGIN, HISTORY_METRES, HISTORY_SIGMAS, worst);
            case HISTORY_SIGMA -> compareSigmas(worst);
            case HISTORY_TIES -> compareTies(brief, worst);
            case ORDER -> compare(withAllPoses(site.disordered()), Pose2.ORIGIN, worst);
            case RESTORE -> compareBits(new Drive(site.events(), site.options(), site.batch(), site.restarts()), worst);
            case MOTION -> compare(withAllPoses(site.moved()), whole.isInWorld() ? site.motion() : Pose2.ORIGIN, worst);
            case TRUTH -> List.of(brief, whole).forEach(drive -> holdAgainstTruth(drive, worst));
            case GUESS -> List.of(brief, whole).forEach(drive -> holdAgainstGuesses(drive, worst));
            case ACCOUNT -> List.of(brief, whole).forEach(drive -> account(drive, worst));
        }
        return Optional.ofNullable(worst.words);
    }

    /** Keeps the breach that exceeds its limit by the largest factor. */
    private static final class Worst {
        double factor = 1;

        @Nullable
        String words;

        void offer(double value, double limit, String format, Object... more) {
            if (!(value <= factor * limit)) {
                factor = value / limit;
                words = String.format(Locale.ROOT, format, more);
            }
        }

        void fail(String format, Object... more) {
            offer(2, 1, format, more);
        }
    }

    private interface Pairs {
        void accept(Object name, Place own, Place ofWhole);
    }

    /** What both runs still hold at the end, and call tied. A landmark is as good as its σ. */
    private void forEachTied(Drive other, Pairs action) {
        Map<Object, Place> own = new LinkedHashMap<>(other.poses);
        own.putAll(other.landmarks);
        own.forEach((name, place) -> {
            Place ofWhole = name instanceof PoseId id ? whole.poses.get(id) : whole.landmarks.get((String) name);
            if (ofWhole != null && place.frame() < 0 && isTied(place) && isTied(ofWhole)) {
                action.accept(name, place, ofWhole);
            }
        });
    }

    private static boolean isTied(Place place) {
        return place.tied() && place.sigma() < Math.sqrt(Marginal.UNKNOWN);
    }

    private void compare(Drive other, Pose2 motion, Worst worst) {
        comparePlaces(other, motion, SAME_METRES, SAME_SIGMAS, worst);
        compareTies(other, worst);
    }

    private void comparePlaces(Drive other, Pose2 motion, double metres, double sigmas, Worst worst) {
        forEachTied(other, (name, own, ofWhole) -> {
            double apart = distance(own.at(), motion.compose(ofWhole.at()));
            worst.offer(
                    apart,
                    Math.max(metres, sigmas * ofWhole.sigma()),
                    "%s differs by %.3f m, at σ = %.3f m",
                    name,
                    apart,
                    ofWhole.sigma());
        });
    }

    private void compareSigmas(Worst worst) {
        forEachTied(brief, (name, own, ofWhole) -> {
            double ratio = ofWhole.sigma() > 0 ? own.sigma() / ofWhole.sigma() : 1 + own.sigma();
            worst.offer(
                    Math.max(ratio, 1 / ratio),
                    SIGMA_FACTOR,
                    "%s has %.2f times the σ of %.3f m",
                    name,
                    ratio,
                    ofWhole.sigma());
        });
    }

    /** By the poses that both still hold: a robot that is untied with all its poses may be tied in its newer ones. */
    private void compareTies(Drive other, Worst worst) {
        other.poses.forEach((id, own) -> {
            Place ofWhole = whole.poses.get(id);
            if (own.frame() < 0 && ofWhole != null && isTied(ofWhole) && !isTied(own)) {
                worst.fail("%s is not tied", id);
            } else if (own.frame() < 0
                    && ofWhole != null
                    && isTied(own)
                    && !(ofWhole.sigma() < Math.sqrt(Marginal.UNKNOWN))) {
                worst.fail("%s is tied, and should not be", id);
            }
        });
    }

    private void compareBits(Drive restored, Worst worst) {
        for (int i = 0; i < brief.reports.size() && worst.words == null; i++) {
            BatchReport expected = brief.reports.get(i);
            BatchReport actual = restored.reports.get(i);
            if (!actual.full().equals(expected.full()) || !actual.frames().equals(expected.frames())) {
                worst.fail("batch %d differs", i + 1);
            }
        }
    }

    /** As it is published, and at the end in the last frame, whose own uncertainty adds to that of a final pose. */
    private void holdAgainstTruth(Drive drive, Worst worst) {
        for (Map.Entry<PoseId, Place> entry : drive.published) {
            Place place = entry.getValue();
            if (place.tied() && !Double.isNaN(place.sigma()) && (place.frame() < 0 || drive.frames.isEmpty())) {
                offerError(
                        entry.getKey(),
                        place.at(),
                        truth(drive, entry.getKey(), place.inWorld()),
                        place.sigma(),
                        worst);
            }
        }
        drive.poses.forEach((id, place) -> {
            Place ofWhole = whole.poses.get(id);
            if (ofWhole != null
                    && ofWhole.tied()
                    && !drive.last().full().untiedRobots().contains(id.robot())) {
                double own = place.sigma() < Math.sqrt(Marginal.UNKNOWN) ? place.sigma() : Double.POSITIVE_INFINITY;
                offerError(
                        id,
                        drive.present(place),
                        truth(drive, id, drive.isInWorld()),
                        Math.hypot(own, ofWhole.sigma()),
                        worst);
            }
        });
        drive.landmarks.forEach((name, place) -> {
            Pose2 truth = site.site().landmarks().get(name);
            if (truth == null) {
                worst.fail("%s is a twin that the site does not have", name);
            } else {
                offerError(name, place.at(), inFrame(drive, truth, drive.isInWorld()), place.sigma(), worst);
            }
        });
    }

    private static void offerError(Object name, Pose2 at, Pose2 truth, double sigma, Worst worst) {
        double error = distance(at, truth);
        worst.offer(error, Math.max(1, 10 * sigma), "%s is %.2f m off, at σ = %.3f m", name, error, sigma);
    }

    /** A stretch without a guess of its own starts anywhere, as does one in a map that has assumed its frame, and its links may put it at any side of the site. */
    private void holdAgainstGuesses(Drive drive, Worst worst) {
        Map<PoseId, Pose2> guesses = new HashMap<>();
        drive.reports.forEach(report -> report.deadReckoned()
                .forEach(pose -> guesses.put(new PoseId(pose.robot(), pose.id()), new Pose2(pose.x(), pose.y(), 0))));
        double size = Math.hypot(site.site().plan().width(), site.site().plan().height());
        for (Map.Entry<PoseId, Place> entry : drive.published) {
            PoseId id = entry.getKey();
            Place place = entry.getValue();
            Pose2 guess = Objects.requireNonNull(guesses.get(id));
            double off = Stream.of(guess, truth(drive, id, true), truth(drive, id, false))
                    .mapToDouble(plausible -> distance(place.at(), plausible))
                    .min()
                    .orElseThrow();
            boolean guessed = !drive.beganWithoutFrame() && distance(guess, truth(drive, id, true)) < STRAY_METRES / 2;
            worst.offer(
                    off,
                    guessed ? STRAY_METRES : STRAY_METRES + 2 * size,
                    "%s is %.1f m from its guess and from the truth",
                    id,
                    off);
        }
    }

    private Pose2 truth(Drive drive, PoseId id, boolean inWorld) {
        return inFrame(drive, Objects.requireNonNull(site.site().poses().get(id)), inWorld);
    }

    private Pose2 inFrame(Drive drive, Pose2 truth, boolean inWorld) {
        Pose2 origin = inWorld ? null : site.site().poses().get(drive.firstPose(drive.last()));
        return origin == null ? truth : origin.between(truth);
    }

    private static void account(Drive drive, Worst worst) {
        long open = 0;
        for (BatchReport report : drive.reports) {
            open += report.eventCount()
                    - report.applied().size()
                    - report.duplicates()
                    - report.refusals().size();
            if (open != report.stats().waiting()) {
                worst.fail(
                        "after batch %d, %d events are open and %d wait",
                        report.update().seq(), open, report.stats().waiting());
            }
            report.refusals().stream()
                    .filter(refusal ->
                            refusal.reason() != RejectReason.UNPLACED && refusal.reason() != RejectReason.UNKNOWN_POSE)
                    .forEach(refusal -> worst.fail("faultless input was rejected: %s", refusal.message()));
        }
        if (open != 0) {
            worst.fail("%d events still wait at the end", open);
        }
    }

    private static double distance(Pose2 a, Pose2 b) {
        return Math.hypot(a.x() - b.x(), a.y() - b.y());
    }
}
