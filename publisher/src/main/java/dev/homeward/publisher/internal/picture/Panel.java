package dev.homeward.publisher.internal.picture;

import dev.homeward.publisher.internal.archive.ArchivedMap;
import dev.homeward.publisher.internal.archive.ArchivedMap.Listing;
import dev.homeward.publisher.internal.archive.ArchivedPose;
import dev.homeward.publisher.internal.archive.Measurements;
import dev.homeward.publisher.internal.archive.Measurements.Measurement;
import dev.homeward.publisher.internal.archive.Track;
import dev.homeward.solver.Pose2;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.function.Function;

/** Draws one map into a box. */
final class Panel {
    record Box(double left, double top, double width, double height) {}

    /** Above and below the drawing, for the name and the scale bar. */
    static final double BAND = 24;

    private static final double SIDE = 14;
    private static final double CHARACTER_WIDTH = 7;

    private final Svg svg;
    private final ArchivedMap map;
    private final Box box;
    private final int budget;
    private final Projection view;

    /** Of a map with more than {@code budget} poses or links, an even sample is drawn. */
    Panel(Svg svg, ArchivedMap map, Extent extent, Box box, int budget) {
        this.svg = svg;
        this.map = map;
        this.box = box;
        this.budget = budget;
        view = new Projection(
                box,
                extent,
                Math.min((box.width() - 2 * SIDE) / extent.width(), (box.height() - 2 * BAND - 8) / extent.height()));
    }

    void draw(TrueLines truth) {
        // Wrong priors, far landmarks and large ellipses may reach beyond the panel.
        String clip = "p" + Math.round(box.left()) + "-" + Math.round(box.top());
        svg.add(
                "<clipPath id=\"%s\"><rect x=\"%s\" y=\"%s\" width=\"%s\" height=\"%s\"/></clipPath>",
                clip, box.left() - 1, box.top() - 1, box.width() + 2, box.height() + 2);
        svg.add("<g clip-path=\"url(#%s)\"><title>%s</title>", clip, Svg.escape(map.name()));
        svg.add(
                "<rect class=\"panel\" x=\"%s\" y=\"%s\" width=\"%s\" height=\"%s\" rx=\"6\"/>",
                box.left(), box.top(), box.width(), box.height());
        double gridMetres = roundLength(box.width() / 7 / view.pixelsPerMetre());
        drawGrid(gridMetres);
        svg.path("truth", truth.path(view));
        int stride = stride(map.poseCount(), budget);
        for (Track track : map.tracks()) {
            svg.path("odometry", trajectory(track, stride, ArchivedPose::deadReckoned));
        }
        drawLines("sighting", map.list(Listing.OFFSETS), budget / 8);
        drawLines("sighting", map.list(Listing.POLAR), budget / 8);
        drawLines("link", map.list(Listing.LINKS), budget);
        Marks marks = new Marks(svg, map, view, budget);
        marks.drawPoseEllipses();
        marks.drawPriors();
        int index = 0;
        for (Track track : map.tracks()) {
            svg.add("<g color=\"%s\"><title>%s</title>", MapPicture.colour(index++), Svg.escape(track.robot()));
            svg.path("corrected", trajectory(track, stride, ArchivedPose::latest));
            drawMarkers(track, stride);
            svg.add("</g>");
        }
        marks.drawKeptPoses();
        // Above the trajectory, as a discounted step of odometry lies right on it.
        svg.path("discounted", lines(map.list(Listing.DISCOUNTED), budget));
        marks.drawLandmarks();
        drawLabels(gridMetres);
        svg.add("</g>");
    }

    private void drawGrid(double metres) {
        double step = metres * view.pixelsPerMetre();
        StringBuilder lines = new StringBuilder();
        for (double x = remainder(view.x(0) - box.left(), step); x < box.width(); x += step) {
            lines.append('M')
                    .append(Svg.point(box.left() + x, box.top()))
                    .append('v')
                    .append(Svg.length(box.height()));
        }
        for (double y = remainder(view.y(0) - box.top(), step); y < box.height(); y += step) {
            lines.append('M')
                    .append(Svg.point(box.left(), box.top() + y))
                    .append('h')
                    .append(Svg.length(box.width()));
        }
        svg.path("grid", lines.toString());
    }

    /** Every {@code stride}th pose, and both ends of each stretch. */
    private String trajectory(Track track, int stride, Function<ArchivedPose, Pose2> estimate) {
        StringBuilder line = new StringBuilder();
        ArchivedPose pending = null;
        long previousId = -1;
        int count = 0;
        for (ArchivedPose pose : track.byAge()) {
            ArchivedPose predecessor = pose.predecessor();
            if (predecessor == null) {
                continue;
            }
            if (predecessor.id() != previousId) {
                line.append(pending == null ? "" : " " + view.point(estimate.apply(pending)));
                line.append('M').append(view.point(estimate.apply(predecessor)));
            }
            previousId = pose.id();
            pending = pose;
            if (++count % stride == 0) {
                line.append(' ').append(view.point(estimate.apply(pose)));
                pending = null;
            }
        }
        return line + (pending == null ? "" : " " + view.point(estimate.apply(pending)));
    }

    /** The more of the panel the lines would cover, the paler they are, so that they never hide the trajectories. */
    private void drawLines(String style, Measurements measurements, int most) {
        double metres = 0;
        for (Measurement line : measurements) {
            Pose2 span = line.from().latest().between(line.to().latest());
            metres += Math.sqrt(span.x() * span.x() + span.y() * span.y());
        }
        double cover =
                metres * view.pixelsPerMetre() / stride(measurements.size(), most) / (box.width() * box.height());
        String shade = cover > 0.4 ? " palest" : " pale";
        svg.path(style + (cover > 0.08 ? shade : ""), lines(measurements, most));
    }

    private String lines(Measurements measurements, int most) {
        StringBuilder lines = new StringBuilder();
        int stride = stride(measurements.size(), most);
        int count = 0;
        for (Measurement line : measurements) {
            if (count++ % stride == 0) {
                lines.append('M').append(view.point(line.from().latest()));
                lines.append(' ').append(view.point(line.to().latest()));
            }
        }
        return lines.toString();
    }

    /** A ring where a stretch starts or a pose is fixed, and an arrowhead for the robot's last pose and heading. */
    private void drawMarkers(Track track, int stride) {
        double size = Math.min(4.5, 1.5 + box.width() / 200);
        ArchivedPose last = null;
        int starts = 0;
        for (ArchivedPose pose : track.byAge()) {
            if ((pose.fixed() || pose.predecessor() == null) && starts++ % stride == 0) {
                Pose2 at = pose.latest();
                svg.add(
                        "<circle class=\"%s\" cx=\"%s\" cy=\"%s\" r=\"%s\"/>",
                        pose.fixed() ? "fixed" : "start", view.x(at.x()), view.y(at.y()), size * 0.8);
            }
            last = pose;
        }
        if (last != null && last.predecessor() != null) {
            Pose2 at = last.latest();
            svg.add(
                    "<path class=\"head\" transform=\"translate(%s) rotate(%s) scale(%s)\" d=\"M2 0-1.2 1.2-.5 0-1.2-1.2z\"/>",
                    view.point(at), -Math.toDegrees(at.theta()), size);
        }
    }

    private void drawLabels(double barMetres) {
        double left = box.left() + SIDE - 4;
        int room = (int) ((box.width() - 2 * SIDE) / CHARACTER_WIDTH);
        svg.label(left, box.top() + BAND - 6, "name", Svg.shorten(map.name(), room));
        double baseline = box.top() + box.height() - 10;
        double length = barMetres * view.pixelsPerMetre();
        svg.add("<path class=\"scale\" d=\"M%s %sv4h%sv-4\"/>", left, baseline - 4, length);
        BigDecimal metres = new BigDecimal(barMetres, new MathContext(1));
        svg.label(
                left + length + 6, baseline, "note", metres.stripTrailingZeros().toPlainString() + " m");
    }

    /** The step that samples at most {@code budget} of {@code count} things. */
    static int stride(int count, int budget) {
        return Math.max(0, count - 1) / budget + 1;
    }

    private static double remainder(double value, double divisor) {
        return (value % divisor + divisor) % divisor;
    }

    /** The nearest 1, 2 or 5 times a power of ten. */
    private static double roundLength(double metres) {
        double power = StrictMath.pow(10, Math.floor(StrictMath.log10(metres)));
        double leading = metres / power;
        if (leading < 3.2) {
            return leading < 1.5 ? power : 2 * power;
        }
        return leading < 7 ? 5 * power : 10 * power;
    }
}
