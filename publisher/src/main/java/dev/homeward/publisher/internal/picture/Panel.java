package dev.homeward.publisher.internal.picture;

import dev.homeward.publisher.internal.archive.ArchivedMap;
import dev.homeward.publisher.internal.archive.ArchivedPose;
import dev.homeward.publisher.internal.archive.Track;
import dev.homeward.solver.Pose2;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.function.Function;

/** Draws one map into a box, at the same scale along both axes, with y up. */
final class Panel {
    record Box(double left, double top, double width, double height) {}

    /** Above and below the drawing, for the name and the scale bar. */
    static final double BAND = 24;

    private static final double SIDE = 14;
    private static final double CHARACTER_WIDTH = 7;

    private final Svg svg;
    private final ArchivedMap map;
    private final Box box;
    private final Extent extent;
    private final int budget;
    private final double pixelsPerMetre;

    /** Of a map with more than {@code budget} poses or links, an even sample is drawn. */
    Panel(Svg svg, ArchivedMap map, Extent extent, Box box, int budget) {
        this.svg = svg;
        this.map = map;
        this.box = box;
        this.extent = extent;
        this.budget = budget;
        pixelsPerMetre =
                Math.min((box.width() - 2 * SIDE) / extent.width(), (box.height() - 2 * BAND - 8) / extent.height());
    }

    void draw() {
        svg.add("<g><title>%s</title>", Svg.escape(map.name()));
        svg.add(
                "<rect class=\"panel\" x=\"%s\" y=\"%s\" width=\"%s\" height=\"%s\" rx=\"6\"/>",
                box.left(), box.top(), box.width(), box.height());
        double gridMetres = roundLength(box.width() / 7 / pixelsPerMetre);
        drawGrid(gridMetres);
        int stride = stride(map.poseCount());
        for (Track track : map.tracks()) {
            path("odometry", trajectory(track, stride, ArchivedPose::deadReckoned));
        }
        drawLinks();
        path("discounted", ties(map.discounted(), map.discountedCount()));
        int index = 0;
        for (Track track : map.tracks()) {
            svg.add("<g color=\"%s\"><title>%s</title>", MapPicture.colour(index++), Svg.escape(track.robot()));
            path("corrected", trajectory(track, stride, ArchivedPose::latest));
            drawMarkers(track, stride);
            svg.add("</g>");
        }
        drawLabels(gridMetres);
        svg.add("</g>");
    }

    private void drawGrid(double metres) {
        double step = metres * pixelsPerMetre;
        StringBuilder lines = new StringBuilder();
        for (double x = remainder(x(0) - box.left(), step); x < box.width(); x += step) {
            lines.append('M')
                    .append(point(box.left() + x, box.top()))
                    .append('v')
                    .append(Svg.length(box.height()));
        }
        for (double y = remainder(y(0) - box.top(), step); y < box.height(); y += step) {
            lines.append('M')
                    .append(point(box.left(), box.top() + y))
                    .append('h')
                    .append(Svg.length(box.width()));
        }
        path("grid", lines.toString());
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
                line.append(pending == null ? "" : " " + point(estimate.apply(pending)));
                line.append('M').append(point(estimate.apply(predecessor)));
            }
            previousId = pose.id();
            pending = pose;
            if (++count % stride == 0) {
                line.append(' ').append(point(estimate.apply(pose)));
                pending = null;
            }
        }
        return line + (pending == null ? "" : " " + point(estimate.apply(pending)));
    }

    /** The more of the panel the links would cover, the paler they are, so that they never hide the trajectories. */
    private void drawLinks() {
        double metres = 0;
        for (ArchivedMap.Tie tie : map.ties()) {
            Pose2 span = tie.from().latest().between(tie.to().latest());
            metres += Math.sqrt(span.x() * span.x() + span.y() * span.y());
        }
        double cover = metres * pixelsPerMetre / stride(map.tieCount()) / (box.width() * box.height());
        String shade = cover > 0.4 ? " palest" : " pale";
        path("link" + (cover > 0.08 ? shade : ""), ties(map.ties(), map.tieCount()));
    }

    private String ties(Iterable<ArchivedMap.Tie> ties, int total) {
        StringBuilder lines = new StringBuilder();
        int stride = stride(total);
        int count = 0;
        for (ArchivedMap.Tie tie : ties) {
            if (count++ % stride == 0) {
                lines.append('M').append(point(tie.from().latest()));
                lines.append(' ').append(point(tie.to().latest()));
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
                        pose.fixed() ? "fixed" : "start", x(at.x()), y(at.y()), size * 0.8);
            }
            last = pose;
        }
        if (last != null && last.predecessor() != null) {
            Pose2 at = last.latest();
            svg.add(
                    "<path class=\"head\" transform=\"translate(%s) rotate(%s) scale(%s)\" d=\"M2 0-1.2 1.2-.5 0-1.2-1.2z\"/>",
                    point(at), -Math.toDegrees(at.theta()), size);
        }
    }

    private void drawLabels(double barMetres) {
        double left = box.left() + SIDE - 4;
        int room = (int) ((box.width() - 2 * SIDE) / CHARACTER_WIDTH);
        svg.label(left, box.top() + BAND - 6, "name", Svg.shorten(map.name(), room));
        double baseline = box.top() + box.height() - 10;
        double length = barMetres * pixelsPerMetre;
        svg.add("<path class=\"scale\" d=\"M%s %sv4h%sv-4\"/>", left, baseline - 4, length);
        BigDecimal metres = new BigDecimal(barMetres, new MathContext(1));
        svg.label(
                left + length + 6, baseline, "note", metres.stripTrailingZeros().toPlainString() + " m");
    }

    private void path(String style, String data) {
        if (!data.isEmpty()) {
            svg.add("<path class=\"%s\" d=\"%s\"/>", style, data);
        }
    }

    private int stride(int count) {
        return Math.max(0, count - 1) / budget + 1;
    }

    private String point(Pose2 at) {
        return point(x(at.x()), y(at.y()));
    }

    private static String point(double x, double y) {
        return Svg.length(x) + "," + Svg.length(y);
    }

    private double x(double metres) {
        return box.left() + box.width() / 2 + (metres - extent.centreX()) * pixelsPerMetre;
    }

    private double y(double metres) {
        return box.top() + box.height() / 2 - (metres - extent.centreY()) * pixelsPerMetre;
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
