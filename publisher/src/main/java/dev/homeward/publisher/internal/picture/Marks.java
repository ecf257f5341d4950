package dev.homeward.publisher.internal.picture;

import dev.homeward.publisher.internal.archive.ArchivedMap;
import dev.homeward.publisher.internal.archive.ArchivedMap.Listing;
import dev.homeward.publisher.internal.archive.ArchivedPose;
import dev.homeward.publisher.internal.archive.Landmarks.Landmark;
import dev.homeward.publisher.internal.archive.Measurements.Measurement;
import dev.homeward.publisher.internal.archive.Track;
import dev.homeward.solver.Marginal;
import dev.homeward.solver.Pose2;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Draws what sits at single places of a panel: priors, kept poses, landmarks and uncertainty ellipses. */
final class Marks {
    /** The ellipse at this many σ holds 98.9 % of a position's probability. */
    static final int SIGMAS = 3;

    // Shapes around the pen's position, which the legend uses too.
    static final String CROSS = "m-2.5-2.5 5 5m0-5-5 5";
    static final String SQUARE = "m-2-2h4v4h-4z";
    static final String DIAMOND = "m0-4 4 4-4 4-4-4z";

    /** More of each would hide the map. */
    private static final int MOST_POSE_ELLIPSES = 80;

    private static final int MOST_LABELS = 40;

    private final Svg svg;
    private final ArchivedMap map;
    private final Projection view;
    private final int budget;

    Marks(Svg svg, ArchivedMap map, Projection view, int budget) {
        this.svg = svg;
        this.map = map;
        this.view = view;
        this.budget = budget / 8;
    }

    void drawPriors() {
        StringBuilder crosses = new StringBuilder();
        int stride = Panel.stride(map.list(Listing.PRIORS).size(), budget);
        int count = 0;
        for (Measurement prior : map.list(Listing.PRIORS)) {
            if (count++ % stride == 0) {
                crosses.append('M').append(view.point(prior.to().latest())).append(CROSS);
            }
        }
        svg.path("prior", crosses.toString());
    }

    void drawKeptPoses() {
        StringBuilder squares = new StringBuilder();
        for (ArchivedPose pose : sample(ArchivedPose::kept, budget)) {
            squares.append('M').append(view.point(pose.latest())).append(SQUARE);
        }
        svg.path("kept", squares.toString());
    }

    void drawPoseEllipses() {
        sample(pose -> pose.covariance() != null, Math.min(budget, MOST_POSE_ELLIPSES))
                .forEach(this::drawEllipse);
    }

    void drawLandmarks() {
        List<Landmark> landmarks = map.landmarks().placed();
        int stride = Panel.stride(landmarks.size(), budget);
        for (int i = 0; i < landmarks.size(); i += stride) {
            Landmark landmark = landmarks.get(i);
            Pose2 at = landmark.place().latest();
            drawEllipse(landmark.place());
            String heading = landmark.hasHeading()
                    ? "M" + view.point(at) + "l"
                            + Svg.point(9 * StrictMath.cos(at.theta()), -9 * StrictMath.sin(at.theta()))
                    : "";
            String style = landmark.isSurveyed() ? "surveyed" : "landmark";
            svg.path(style, "M" + view.point(at) + DIAMOND + heading, landmark.name());
            if (landmarks.size() <= MOST_LABELS && view.box().width() > 400) {
                String name = Svg.shorten(landmark.name(), 16);
                boolean fits = view.x(at.x()) + 7 * name.length() + 6
                        < view.box().left() + view.box().width();
                svg.label(view.x(at.x()) + (fits ? 6 : -6), view.y(at.y()) - 5, fits ? "tag" : "tag left", name);
            }
        }
    }

    /** One that is larger than the panel, as for an unknown variance, would only tint it. */
    private void drawEllipse(ArchivedPose place) {
        Marginal c = place.covariance();
        if (c == null) {
            return;
        }
        double mean = (c.xx() + c.yy()) / 2;
        double spread = StrictMath.hypot((c.xx() - c.yy()) / 2, c.xy());
        double major = SIGMAS * Math.sqrt(mean + spread) * view.pixelsPerMetre();
        double minor = SIGMAS * Math.sqrt(Math.max(0, mean - spread)) * view.pixelsPerMetre();
        if (major >= 0.5 && major <= view.box().width()) {
            svg.uses("sure");
            svg.add(
                    "<ellipse class=\"sure\" transform=\"translate(%s) rotate(%s)\" rx=\"%s\" ry=\"%s\"/>",
                    view.point(place.latest()),
                    -Math.toDegrees(StrictMath.atan2(2 * c.xy(), c.xx() - c.yy()) / 2),
                    major,
                    Math.max(minor, 0.1));
        }
    }

    /** An even sample of the poses that pass, in one walk: it is thinned by half whenever it outgrows {@code most}. */
    private List<ArchivedPose> sample(Predicate<ArchivedPose> wanted, int most) {
        List<ArchivedPose> sample = new ArrayList<>();
        long stride = 1;
        long count = 0;
        for (Track track : map.tracks()) {
            for (ArchivedPose pose : track.byAge()) {
                if (wanted.test(pose) && count++ % stride == 0 && sample.add(pose) && sample.size() > most) {
                    List<ArchivedPose> all = List.copyOf(sample);
                    sample.clear();
                    for (int i = 0; i < all.size(); i += 2) {
                        sample.add(all.get(i));
                    }
                    stride *= 2;
                }
            }
        }
        return sample;
    }
}
