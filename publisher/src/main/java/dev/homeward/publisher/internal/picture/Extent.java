package dev.homeward.publisher.internal.picture;

import dev.homeward.publisher.internal.archive.ArchivedMap;
import dev.homeward.publisher.internal.archive.ArchivedPose;
import dev.homeward.publisher.internal.archive.Track;
import dev.homeward.solver.Pose2;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/** The box around a map's odometry and corrected poses, in metres. It is never a mere point or line. */
record Extent(double centreX, double centreY, double width, double height) {
    private static final double SMALLEST_METRES = 0.1;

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
        return new Extent(
                (x.getMin() + x.getMax()) / 2,
                (y.getMin() + y.getMax()) / 2,
                Math.max(SMALLEST_METRES, x.getMax() - x.getMin()),
                Math.max(SMALLEST_METRES, y.getMax() - y.getMin()));
    }
}
