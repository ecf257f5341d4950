package dev.homeward.ingest.internal.tables;

import dev.homeward.ingest.internal.text.NamedInput;
import dev.homeward.solver.Pose2;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The true poses of a run: a table that names them, or a TUM trajectory that gives their times. */
public interface Truth {
    /** Tells the two by their first lines, and closes the input. */
    static Truth read(NamedInput bytes) throws IOException {
        try (bytes) {
            PoseCsvReader table;
            try {
                TableLines lines = new TableLines(bytes);
                if (lines.head().stream().noneMatch(PoseCsvReader::isHeader)) {
                    return TruthByTime.read(lines);
                }
                table = new PoseCsvReader(bytes, lines);
            } catch (IOException e) {
                throw bytes.blame(e);
            }
            return TruthById.read(bytes, table);
        }
    }

    /** Then it names no robot, and fits only one. */
    boolean isByTime();

    long size();

    /** Null if it lacks the pose. Theta is NaN if it has no heading. */
    @Nullable
    Pose2 find(String map, String robot, long id, double time);
}
