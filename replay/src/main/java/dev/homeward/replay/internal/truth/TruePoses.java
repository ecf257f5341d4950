package dev.homeward.replay.internal.truth;

import dev.homeward.ingest.internal.tables.Truth;
import dev.homeward.publisher.internal.archive.Archive;
import dev.homeward.publisher.internal.archive.Trajectory;
import dev.homeward.replay.internal.Words;
import dev.homeward.solver.Pose2;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A truth, as it applies to one run. One that names no robot is that of {@code onlyRobot}. */
record TruePoses(Truth truth, @Nullable String onlyRobot) {
    /** Among several robots, a TUM truth goes to the one that its file is named after. */
    static TruePoses of(Truth truth, String file, Archive run) throws IOException {
        Set<String> robots = new HashSet<>();
        run.maps().forEach(map -> map.tracks().forEach(track -> robots.add(track.robot())));
        if (!truth.isByTime() || robots.size() <= 1) {
            return new TruePoses(truth, null);
        }
        String stem = String.valueOf(Path.of(file).getFileName()).replaceFirst("(\\.truth)?\\.[^.]+?(\\.gz)?$", "");
        if (!robots.contains(stem)) {
            throw new IOException(file + " is a TUM trajectory, which is one robot's, but the run has "
                    + Words.count(robots.size(), "robot")
                    + "; name the file after its robot, or give a CSV table with the columns robot, id, x and y");
        }
        return new TruePoses(truth, stem);
    }

    boolean appliesTo(String robot) {
        return onlyRobot == null || onlyRobot.equals(robot);
    }

    @Nullable
    Pose2 of(Trajectory track, int index) {
        return appliesTo(track.robot())
                ? truth.find(track.map(), track.robot(), track.id(index), track.time(index))
                : null;
    }
}
