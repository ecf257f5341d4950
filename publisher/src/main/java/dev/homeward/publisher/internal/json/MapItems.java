package dev.homeward.publisher.internal.json;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.homeward.solver.Finding;
import dev.homeward.solver.LandmarkEstimate;
import dev.homeward.solver.Marginal;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.RobotCalibration;
import dev.homeward.solver.SteadyError;
import dev.homeward.solver.internal.SteadyFields;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The fields of a map's items, which updates, summary.json and the HTTP API share. The caller writes the braces. */
public final class MapItems {
    private MapItems() {}

    public static void frame(JsonGenerator json, Map.Entry<Integer, Pose2> frame) throws IOException {
        json.writeNumberField("frame", frame.getKey());
        json.writeNumberField("x", frame.getValue().x());
        json.writeNumberField("y", frame.getValue().y());
        json.writeNumberField("theta", frame.getValue().theta());
    }

    public static void pose(JsonGenerator json, PoseEstimate pose, @Nullable Marginal covariance) throws IOException {
        json.writeStringField("robot", pose.robot());
        json.writeNumberField("id", pose.id());
        Json.writeIfPresent(json, "time", pose.time());
        json.writeNumberField("x", pose.x());
        json.writeNumberField("y", pose.y());
        json.writeNumberField("theta", pose.theta());
        if (covariance != null) {
            covariance(json, covariance, true);
        }
    }

    public static void landmark(JsonGenerator json, LandmarkEstimate landmark) throws IOException {
        json.writeStringField("landmark", landmark.landmark());
        json.writeNumberField("x", landmark.x());
        json.writeNumberField("y", landmark.y());
        Json.writeIfPresent(json, "theta", landmark.theta());
        if (landmark.covariance().isPresent()) {
            covariance(json, landmark.covariance().get(), landmark.theta().isPresent());
        }
    }

    public static void finding(JsonGenerator json, Finding finding) throws IOException {
        json.writeStringField("kind", finding.kind().label());
        json.writeStringField("map", finding.map());
        json.writeStringField("message", finding.message());
        json.writeBooleanField("mended", finding.mended());
        if (finding.robot().isPresent()) {
            json.writeStringField("robot", finding.robot().get());
        }
        if (finding.landmark().isPresent()) {
            json.writeStringField("landmark", finding.landmark().get());
        }
        if (finding.first().isPresent()) {
            json.writeNumberField("first", finding.first().getAsLong());
        }
        if (finding.last().isPresent()) {
            json.writeNumberField("last", finding.last().getAsLong());
        }
        Json.writeIfPresent(json, "x", finding.x());
        Json.writeIfPresent(json, "y", finding.y());
    }

    public static void calibration(JsonGenerator json, RobotCalibration calibration) throws IOException {
        json.writeStringField("robot", calibration.robot());
        steadyErrors(json, calibration.values());
        if (!calibration.sigmas().isEmpty()) {
            json.writeObjectFieldStart("sigma");
            steadyErrors(json, calibration.sigmas());
            json.writeEndObject();
        }
        if (calibration.revision().isPresent()) {
            json.writeNumberField("revision", calibration.revision().getAsInt());
        }
    }

    /** An array is there as a whole, or not at all. */
    public static void steadyErrors(JsonGenerator json, Map<SteadyError, Double> values) throws IOException {
        for (List<SteadyError> field : SteadyFields.ALL) {
            double[] numbers = field.stream()
                    .filter(values::containsKey)
                    .mapToDouble(error -> values.getOrDefault(error, 0.0))
                    .toArray();
            if (numbers.length > 1) {
                Json.writeArray(json, field.get(0).field(), numbers);
            } else if (numbers.length == 1) {
                json.writeNumberField(field.get(0).field(), numbers[0]);
            }
        }
    }

    private static void covariance(JsonGenerator json, Marginal c, boolean heading) throws IOException {
        if (heading) {
            Json.writeArray(json, "cov", c.xx(), c.xy(), c.xt(), c.yy(), c.yt(), c.tt());
        } else {
            Json.writeArray(json, "cov", c.xx(), c.xy(), c.yy());
        }
    }
}
