package dev.homeward.monitoring.internal.http;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.homeward.solver.LandmarkEstimate;
import dev.homeward.solver.Marginal;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.internal.MapView;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** All that a map holds, in full precision and with the fields of an update. What is empty or false is left out. */
final class MapJson {
    private MapJson() {}

    static Buffer of(MapView view) {
        return Json.object(json -> {
            json.writeStringField("map", view.map());
            json.writeNumberField("seq", view.seq());
            Json.objects(json, "poses", view.poses(), MapJson::writePose);
            if (!view.landmarks().isEmpty()) {
                Json.objects(json, "landmarks", view.landmarks(), MapJson::writeLandmark);
            }
            if (!view.untiedRobots().isEmpty()) {
                Json.strings(json, "untied", view.untiedRobots());
            }
            if (!view.frames().isEmpty()) {
                Json.objects(json, "frames", List.copyOf(view.frames().entrySet()), MapJson::writeFrame);
            }
            if (!view.warnings().isEmpty()) {
                Json.strings(json, "warnings", view.warnings());
            }
        });
    }

    private static void writePose(JsonGenerator json, MapView.Node node) throws IOException {
        PoseEstimate pose = node.estimate();
        json.writeStringField("robot", pose.robot());
        json.writeNumberField("id", pose.id());
        writeIfPresent(json, "time", pose.time());
        json.writeNumberField("x", pose.x());
        json.writeNumberField("y", pose.y());
        json.writeNumberField("theta", pose.theta());
        writeCovariance(json, node.covariance(), true);
        if (node.kept()) {
            json.writeBooleanField("kept", true);
        }
    }

    private static void writeLandmark(JsonGenerator json, MapView.Landmark landmark) throws IOException {
        LandmarkEstimate estimate = landmark.estimate();
        json.writeStringField("landmark", estimate.landmark());
        json.writeNumberField("x", estimate.x());
        json.writeNumberField("y", estimate.y());
        writeIfPresent(json, "theta", estimate.theta());
        writeCovariance(
                json, estimate.covariance().orElse(null), estimate.theta().isPresent());
        if (landmark.fixed()) {
            json.writeBooleanField("fixed", true);
        }
    }

    private static void writeFrame(JsonGenerator json, Map.Entry<Integer, Pose2> frame) throws IOException {
        json.writeNumberField("frame", frame.getKey());
        json.writeNumberField("x", frame.getValue().x());
        json.writeNumberField("y", frame.getValue().y());
        json.writeNumberField("theta", frame.getValue().theta());
    }

    private static void writeIfPresent(JsonGenerator json, String name, OptionalDouble value) throws IOException {
        if (value.isPresent()) {
            json.writeNumberField(name, value.getAsDouble());
        }
    }

    private static void writeCovariance(JsonGenerator json, @Nullable Marginal c, boolean withHeading)
            throws IOException {
        if (c != null) {
            double[] triangle = withHeading
                    ? new double[] {c.xx(), c.xy(), c.xt(), c.yy(), c.yt(), c.tt()}
                    : new double[] {c.xx(), c.xy(), c.yy()};
            json.writeFieldName("cov");
            json.writeArray(triangle, 0, triangle.length);
        }
    }
}
