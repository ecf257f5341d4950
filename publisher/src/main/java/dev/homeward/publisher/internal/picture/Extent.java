package dev.homeward.publisher.internal.picture;

import dev.homeward.publisher.internal.archive.ArchivedMap;
import dev.homeward.publisher.internal.archive.ArchivedPose;
import dev.homeward.publisher.internal.archive.Track;
import dev.homeward.solver.Pose2;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/** The box around a map's odometry, corrected and true poses and landmarks, in metres. It is never a mere point or line. */
record Extent(double centreX, double centreY, double width, double height) {
    private static final double SMALLEST_METRES = 0.1;
    private static final double NEARBY_METRES = 100;

    static Extent of(ArchivedMap map, TrueLines truth) {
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
        // A landmark from bearings that barely cross, or a truth in another frame, must not shrink all the rest to a
        // dot.
        double reach = Math.max(NEARBY_METRES, 2 * Math.max(x.getMax() - x.getMin(), y.getMax() - y.getMin()));
        double middleX = (x.getMin() + x.getMax()) / 2;
        double middleY = (y.getMin() + y.getMax()) / 2;
        List<Pose2> others = new ArrayList<>(truth.points().toList());
        map.landmarks().placed().forEach(landmark -> others.add(landmark.place().latest()));
        for (Pose2 at : others) {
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
