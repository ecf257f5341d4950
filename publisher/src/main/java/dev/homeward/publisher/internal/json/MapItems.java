package dev.homeward.publisher.internal.json;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.homeward.solver.Finding;
import dev.homeward.solver.LandmarkEstimate;
import dev.homeward.solver.Marginal;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseEstimate;
import java.io.IOException;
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

    private static void covariance(JsonGenerator json, Marginal c, boolean heading) throws IOException {
        if (heading) {
            Json.writeArray(json, "cov", c.xx(), c.xy(), c.xt(), c.yy(), c.yt(), c.tt());
        } else {
            Json.writeArray(json, "cov", c.xx(), c.xy(), c.yy());
        }
    }
}
