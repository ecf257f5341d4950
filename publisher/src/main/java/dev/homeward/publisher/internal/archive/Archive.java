package dev.homeward.publisher.internal.archive;

import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.Link;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Applies updates as a consumer would, and keeps the measurements too: all poses of a run, retired or not.
 *
 * <p>A pose takes at most 16 bytes of heap. The rest is in temporary files, which closing deletes.
 */
public final class Archive implements Closeable {
    private final PoseRows poses = new PoseRows();
    private final Rows motions = new Rows(ArchivedMap.MOTION_WIDTH);
    private final Rows ties = new Rows(ArchivedMap.TIE_WIDTH);
    private final List<ArchivedMap> maps = new ArrayList<>();
    private final Map<String, ArchivedMap> newest = new HashMap<>();

    public void add(BatchReport report) throws IOException {
        String name = report.update().map();
        if (report.update().seq() == 1) {
            ArchivedMap map = new ArchivedMap(name, poses, motions, ties);
            maps.add(map);
            newest.put(name, map);
        }
        newest(name).add(report);
    }

    public void addDiscounted(String map, Link link) throws IOException {
        newest(map).addDiscounted(link);
    }

    /** In the order of their first batches. */
    public List<ArchivedMap> maps() {
        return maps;
    }

    private ArchivedMap newest(String name) {
        return Objects.requireNonNull(newest.get(name));
    }

    @Override
    public void close() throws IOException {
        try (poses;
                motions;
                ties) {
            maps.clear();
        }
    }
}
