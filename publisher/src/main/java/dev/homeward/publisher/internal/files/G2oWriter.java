package dev.homeward.publisher.internal.files;

import dev.homeward.publisher.internal.archive.ArchivedMap;
import dev.homeward.publisher.internal.archive.ArchivedMap.Listing;
import dev.homeward.publisher.internal.archive.ArchivedPose;
import dev.homeward.publisher.internal.archive.Landmarks.Landmark;
import dev.homeward.publisher.internal.archive.Measurements.Measurement;
import dev.homeward.publisher.internal.archive.Track;
import dev.homeward.publisher.internal.json.Json;
import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.Marginal;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.Limits;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;

/**
 * Writes a map as a g2o graph. g2o has no edge for homing, for a distance alone, or for a bearing alone to a vertex with
 * a heading, so those are left out.
 */
final class G2oWriter {
    private final Writer out;
    private final ArchivedMap map;
    private final VertexIds ids;

    private G2oWriter(Writer out, ArchivedMap map) {
        this.out = out;
        this.map = map;
        ids = new VertexIds(map);
    }

    static void write(ArchivedMap map, OutputStream file) throws IOException {
        try (Writer out = new BufferedWriter(new OutputStreamWriter(file, StandardCharsets.UTF_8))) {
            new G2oWriter(out, map).write();
        }
    }

    private void write() throws IOException {
        for (Track track : map.tracks()) {
            for (ArchivedPose pose : track.byId()) {
                writeVertex(ids.ofPose(pose), pose, true);
            }
        }
        for (Landmark landmark : map.landmarks().placed()) {
            writeVertex(ids.ofLandmark(landmark), landmark.place(), landmark.hasHeading());
        }
        for (Measurement motion : map.list(Listing.MOTIONS)) {
            String head = "EDGE_SE2 " + ids.ofPose(motion.from()) + " " + ids.ofPose(motion.to());
            writeWithHeading(head, motion.measured(), invert(motion.covariance()));
        }
        for (Measurement offset : map.list(Listing.OFFSETS)) {
            writeOffset(offset, offset.measured(), invert(offset.covariance()));
        }
        for (Measurement polar : map.list(Listing.POLAR)) {
            writePolar(polar);
        }
        for (Measurement prior : map.list(Listing.PRIORS)) {
            double[][] w = invert(prior.covariance());
            if (w[2][2] > 0) {
                writeWithHeading("EDGE_PRIOR_SE2 " + ids.ofPose(prior.from()), prior.measured(), w);
            } else {
                writePosition("EDGE_PRIOR_SE2_XY " + ids.ofPose(prior.from()), prior.measured(), w);
            }
        }
        for (Landmark landmark : map.landmarks().placed()) {
            writeSurvey(landmark);
        }
    }

    /** An exact one has its FIX instead. */
    private void writeSurvey(Landmark landmark) throws IOException {
        Event.Survey survey = map.landmarks().surveyOf(landmark);
        Covariance c = survey == null ? null : survey.covariance();
        if (survey == null || c == null) {
            return;
        }
        long id = ids.ofLandmark(landmark);
        Pose2 at = new Pose2(survey.x(), survey.y(), survey.theta().orElse(0));
        if (survey.theta().isPresent() && landmark.hasHeading()) {
            writeWithHeading("EDGE_PRIOR_SE2 " + id, at, invert(c));
        } else {
            double[][] w = invert(new Covariance(c.xx(), c.xy(), 0, c.yy(), 0, Marginal.UNKNOWN));
            writePosition((landmark.hasHeading() ? "EDGE_PRIOR_SE2_XY " : "EDGE_PRIOR_XY ") + id, at, w);
        }
    }

    private void writeVertex(long id, ArchivedPose vertex, boolean hasHeading) throws IOException {
        Pose2 at = vertex.latest();
        if (hasHeading) {
            line("VERTEX_SE2 " + id, at.x(), at.y(), at.theta());
        } else {
            line("VERTEX_XY " + id, at.x(), at.y());
        }
        if (vertex.fixed()) {
            line("FIX " + id);
        }
    }

    private void writeOffset(Measurement sighting, Pose2 offset, double[][] w) throws IOException {
        if (map.landmarks().at(sighting.to()).hasHeading()) {
            writeWithHeading("EDGE_SE2 " + ends(sighting), offset, w);
        } else {
            writePosition("EDGE_SE2_XY " + ends(sighting), offset, w);
        }
    }

    /** A bearing with a distance becomes the offset that it means, which weighs the same for small errors. */
    private void writePolar(Measurement sighting) throws IOException {
        double bearing = sighting.measured().x();
        double distance = sighting.measured().y();
        double[][] w = invert(sighting.covariance());
        if (w[0][0] > 0 && w[1][1] > 0) {
            double along = w[1][1];
            double across = w[0][0] / Math.max(distance * distance, 1e-6);
            double c = StrictMath.cos(bearing);
            double s = StrictMath.sin(bearing);
            double xy = c * s * (along - across);
            double[][] turned = {
                {c * c * along + s * s * across, xy, 0}, {xy, s * s * along + c * c * across, 0}, {0, 0, 0}
            };
            writeOffset(sighting, new Pose2(distance * c, distance * s, 0), turned);
        } else if (w[0][0] > 0 && !map.landmarks().at(sighting.to()).hasHeading()) {
            line("EDGE_BEARING_SE2_XY " + ends(sighting), bearing, w[0][0]);
        }
    }

    private String ends(Measurement sighting) {
        return ids.ofPose(sighting.from()) + " "
                + ids.ofLandmark(map.landmarks().at(sighting.to()));
    }

    private void writePosition(String head, Pose2 measured, double[][] w) throws IOException {
        line(head, measured.x(), measured.y(), w[0][0], w[0][1], w[1][1]);
    }

    /** g2o wants the information in the measurement's frame: Rᵀ Ω R, where R turns by its θ. */
    private void writeWithHeading(String head, Pose2 measured, double[][] w) throws IOException {
        double c = StrictMath.cos(measured.theta());
        double s = StrictMath.sin(measured.theta());
        line(
                head,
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

    private void line(String head, double... values) throws IOException {
        out.write(head);
        for (double value : values) {
            out.write(' ');
            out.write(Json.number(value + 0.0));
        }
        out.write('\n');
    }
}
