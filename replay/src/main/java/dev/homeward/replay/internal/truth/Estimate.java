package dev.homeward.replay.internal.truth;

import dev.homeward.ingest.internal.tables.PoseCsvReader;
import dev.homeward.ingest.internal.text.NamedInput;
import dev.homeward.publisher.internal.archive.Archive;
import dev.homeward.publisher.internal.archive.ArchivedPose;
import dev.homeward.publisher.internal.archive.Trajectory;
import dev.homeward.solver.Pose2;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Function;

/** One estimate of all poses of a run, which can be gone through more than once. */
public interface Estimate {
    void forEachTrack(Consumer<Trajectory> visitor) throws IOException;

    static Estimate of(Archive archive, Function<ArchivedPose, Pose2> estimate) {
        return visitor -> archive.maps()
                .forEach(map -> map.tracks().forEach(track -> visitor.accept(Trajectory.of(map, track, estimate))));
    }

    /** From poses.csv or live.csv. */
    static Estimate of(Path table) {
        return visitor -> {
            try (PoseCsvReader rows = PoseCsvReader.open(NamedInput.open(table.toString()))) {
                Trajectory.Builder track = new Trajectory.Builder();
                PoseCsvReader.Row row = rows.next();
                while (row != null) {
                    track.add(row.id(), row.time(), row.pose());
                    PoseCsvReader.Row next = rows.next();
                    if (next == null
                            || next.id() <= row.id()
                            || !next.robot().equals(row.robot())
                            || !next.map().equals(row.map())) {
                        visitor.accept(track.build(row.map(), row.robot()));
                        track = new Trajectory.Builder();
                    }
                    row = next;
                }
            }
        };
    }
}
