package dev.homeward.publisher.internal.picture;

import dev.homeward.solver.Pose2;

/** From a map's metres to a box's pixels, at the same scale along both axes, with y up. */
record Projection(Panel.Box box, Extent extent, double pixelsPerMetre) {
    double x(double metres) {
        return box.left() + box.width() / 2 + (metres - extent.centreX()) * pixelsPerMetre;
    }

    double y(double metres) {
        return box.top() + box.height() / 2 - (metres - extent.centreY()) * pixelsPerMetre;
    }

    String point(Pose2 at) {
        return Svg.point(x(at.x()), y(at.y()));
    }
}
