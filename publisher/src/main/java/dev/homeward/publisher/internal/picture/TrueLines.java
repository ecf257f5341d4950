package dev.homeward.publisher.internal.picture;

import dev.homeward.publisher.internal.archive.ArchivedMap;
import dev.homeward.publisher.internal.archive.ArchivedPose;
import dev.homeward.publisher.internal.archive.Track;
import dev.homeward.publisher.internal.archive.Trajectory;
import dev.homeward.publisher.internal.archive.TrueTracks;
import dev.homeward.solver.Pose2;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A sample of a map's true tracks, in the map's frame: a line for each stretch of odometry. */
record TrueLines(List<List<Pose2>> lines) {
    static TrueLines of(ArchivedMap map, @Nullable TrueTracks truth, int budget) {
        List<List<Pose2>> lines = new ArrayList<>();
        if (truth == null) {
            return new TrueLines(lines);
        }
        Pose2 intoMap = truth.intoMap(map.name());
        int stride = Panel.stride(map.poseCount(), budget);
        for (Track track : map.tracks()) {
            Trajectory poses = Trajectory.of(map, track, ArchivedPose::latest);
            List<Pose2> line = new ArrayList<>();
            int index = 0;
            int known = 0;
            for (ArchivedPose pose : track.byId()) {
                Pose2 at = truth.of(poses, index++);
                if (pose.predecessor() == null && !line.isEmpty()) {
                    lines.add(line);
                    line = new ArrayList<>();
                }
                if (at != null && known++ % stride == 0) {
                    line.add(intoMap.compose(new Pose2(at.x(), at.y(), 0)));
                }
            }
            if (!line.isEmpty()) {
                lines.add(line);
            }
        }
        return new TrueLines(lines);
    }

    Stream<Pose2> points() {
        return lines.stream().flatMap(List::stream);
    }

    String path(Projection view) {
        return lines.stream()
                .map(line -> line.stream().map(view::point).collect(Collectors.joining(" ", "M", "")))
                .collect(Collectors.joining());
    }
}
