package dev.homeward.publisher.internal.picture;

import dev.homeward.publisher.internal.archive.ArchivedMap;
import dev.homeward.publisher.internal.archive.ArchivedPose;
import dev.homeward.publisher.internal.archive.Landmarks.Landmark;
import dev.homeward.publisher.internal.archive.Track;
import dev.homeward.solver.Pose2;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/** The box around a map's odometry, corrected poses and landmarks, in metres. It is never a mere point or line. */
record Extent(double centreX, double centreY, double width, double height) {
    private static final double SMALLEST_METRES = 0.1;
    private static final double NEARBY_METRES = 100;

    static Extent of(ArchivedMap map) {
        DoubleSummaryStatistics x = new DoubleSummaryStatistics();
        DoubleSummaryStatistics y = new DoubleSummaryStatistics();
        for (Track track : map.tracks()) {
            for (ArchivedPose pose : track.byAge()) {
                for (Pose2 at : List.of(pose.latest(), pose.deadReckoned())) {
                    x.accept(at.x());
                    y.accept(at.y());
                }
            }
        }
        // A landmark from bearings that barely cross may lie very far out, and must not shrink all the rest to a dot.
        double reach = Math.max(NEARBY_METRES, 2 * Math.max(x.getMax() - x.getMin(), y.getMax() - y.getMin()));
        double middleX = (x.getMin() + x.getMax()) / 2;
        double middleY = (y.getMin() + y.getMax()) / 2;
        for (Landmark landmark : map.landmarks().placed()) {
            Pose2 at = landmark.place().latest();
            if (Math.hypot(at.x() - middleX, at.y() - middleY) <= reach) {
                x.accept(at.x());
                y.accept(at.y());
            }
        }
        return new Extent(
                (x.getMin() + x.getMax()) / 2,
                (y.getMin() + y.getMax()) / 2,
                Math.max(SMALLEST_METRES, x.getMax() - x.getMin()),
                Math.max(SMALLEST_METRES, y.getMax() - y.getMin()));
    }
}
