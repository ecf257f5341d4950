package dev.homeward.publisher.internal.files;

import dev.homeward.publisher.internal.archive.ArchivedMap;
import dev.homeward.publisher.internal.archive.ArchivedPose;
import dev.homeward.publisher.internal.archive.Track;
import dev.homeward.publisher.internal.json.Json;
import dev.homeward.solver.Covariance;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.Limits;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * Writes a map as a g2o graph: corrected poses, odometry and closures. g2o has no edge for homing between poses.
 *
 * <p>A robot that is alone keeps its ids. Otherwise the vertices count from 0 in the order of poses.csv.
 */
final class G2oWriter {
    @SuppressWarnings("ArrayRecordComponent") // Never compared, and boxed ids would take three times the heap.
    private record Numbering(long first, long[] ids) {}

    private final Writer out;
    private final Map<Track, Numbering> numberings = new HashMap<>();

    private G2oWriter(Writer out) {
        this.out = out;
    }

    static void write(ArchivedMap map, Path file) throws IOException {
        try (Writer out = Files.newBufferedWriter(file)) {
            new G2oWriter(out).write(map);
        }
    }

    private void write(ArchivedMap map) throws IOException {
        long first = 0;
        for (Track track : map.tracks()) {
            if (map.tracks().size() > 1) {
                numberings.put(track, new Numbering(first, track.ids()));
            }
            first += track.size();
            for (ArchivedPose pose : track.byId()) {
                Pose2 at = pose.latest();
                line("VERTEX_SE2 " + vertex(pose), at.x(), at.y(), at.theta());
                if (pose.fixed()) {
                    line("FIX " + vertex(pose));
                }
            }
        }
        for (ArchivedMap.Motion motion : map.motions()) {
            writeEdge(motion);
        }
    }

    /** g2o wants the information in the measurement's frame: Rᵀ Ω R, where R turns by dθ. */
    private void writeEdge(ArchivedMap.Motion motion) throws IOException {
        Pose2 measured = motion.measured();
        double[][] w = invert(motion.covariance());
        double c = StrictMath.cos(measured.theta());
        double s = StrictMath.sin(measured.theta());
        line(
                "EDGE_SE2 " + vertex(motion.from()) + " " + vertex(motion.to()),
                measured.x(),
                measured.y(),
                measured.theta(),
                c * c * w[0][0] + 2 * c * s * w[0][1] + s * s * w[1][1],
                c * s * (w[1][1] - w[0][0]) + (c * c - s * s) * w[0][1],
                c * w[0][2] + s * w[1][2],
                s * s * w[0][0] - 2 * c * s * w[0][1] + c * c * w[1][1],
                c * w[1][2] - s * w[0][2],
                w[2][2]);
    }

    /** Gauss-Jordan elimination, which needs no pivoting on a positive definite matrix. An unknown axis gets zeros. */
    private static double[][] invert(Covariance c) {
        double[][] m = {{c.xx(), c.xy(), c.xt()}, {c.xy(), c.yy(), c.yt()}, {c.xt(), c.yt(), c.tt()}};
        for (int k = 0; k < 3; k++) {
            double inverse = Math.sqrt(m[k][k]) >= Limits.UNKNOWN_SIGMA ? 0 : 1 / m[k][k];
            m[k][k] = 1;
            for (int j = 0; j < 3; j++) {
                m[k][j] *= inverse;
            }
            for (int i : new int[] {(k + 1) % 3, (k + 2) % 3}) {
                double factor = m[i][k];
                m[i][k] = 0;
                for (int j = 0; j < 3; j++) {
                    m[i][j] -= factor * m[k][j];
                }
            }
        }
        return m;
    }

    private long vertex(ArchivedPose pose) {
        Numbering numbering = numberings.get(pose.track());
        return numbering == null ? pose.id() : numbering.first() + Arrays.binarySearch(numbering.ids(), pose.id());
    }

    private void line(String head, double... values) throws IOException {
        out.write(head);
        for (double value : values) {
            out.write(' ');
            out.write(Json.number(value + 0.0));
        }
        out.write('\n');
    }
}
