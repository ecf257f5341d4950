package dev.homeward.publisher.internal.json;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.Reading;
import dev.homeward.solver.internal.Limits;
import dev.homeward.solver.internal.MapEvent;
import java.io.IOException;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** Writes an event as one line of JSON that reads back as an equal event. */
public final class EventJson {
    private final JsonGenerator json;
    private final String map;

    private EventJson(JsonGenerator json, String map) {
        this.json = json;
        this.map = map;
    }

    public static byte[] toBytes(MapEvent event) {
        return Json.object(json -> new EventJson(json, event.map()).write(event.event()));
    }

    private void write(Event event) throws IOException {
        if (event instanceof Event.Pose pose) {
            writePose(pose);
        } else if (event instanceof Event.Odometry odometry) {
            writeHead("odometry", odometry.robot(), odometry.time());
            json.writeNumberField("from", odometry.from());
            json.writeNumberField("to", odometry.to());
            writeMotion(odometry.motion(), odometry.covariance());
            Json.writeIfPresent(json, "distance_sigma", odometry.distanceSigma());
        } else if (event instanceof Event.Closure closure) {
            writeLink("closure", closure.from(), closure.to(), closure.time());
            writeMotion(closure.motion(), closure.covariance());
            if (closure.repeat() != 0) {
                json.writeNumberField("repeat", closure.repeat());
            }
        } else if (event instanceof Event.Homing homing) {
            writeLink("homing", homing.from(), homing.to(), homing.time());
            writeReading("bearing", "bearing_sigma", homing.bearing());
            writeReading("compass", "compass_sigma", homing.compass());
            writeReading("distance", "distance_sigma", homing.distance());
        } else {
            json.writeStringField("type", event instanceof Event.End ? "end" : "flush");
            json.writeStringField("map", map);
        }
    }

    private void writePose(Event.Pose pose) throws IOException {
        writeHead("pose", pose.id().robot(), pose.time());
        json.writeNumberField("id", pose.id().id());
        json.writeNumberField("x", pose.at().x());
        json.writeNumberField("y", pose.at().y());
        json.writeNumberField("theta", pose.at().theta());
        if (pose.fixed()) {
            json.writeBooleanField("fixed", true);
        }
    }

    private void writeHead(String type, String robot, OptionalDouble time) throws IOException {
        json.writeStringField("type", type);
        if (!map.equals(robot)) {
            json.writeStringField("map", map);
        }
        json.writeStringField("robot", robot);
        Json.writeIfPresent(json, "time", time);
    }

    private void writeLink(String type, PoseId from, PoseId to, OptionalDouble time) throws IOException {
        writeHead(type, from.robot(), time);
        json.writeNumberField("from", from.id());
        if (!to.robot().equals(from.robot())) {
            json.writeStringField("to_robot", to.robot());
        }
        json.writeNumberField("to", to.id());
    }

    private void writeMotion(Pose2 motion, Covariance c) throws IOException {
        json.writeNumberField("dx", motion.x());
        json.writeNumberField("dy", motion.y());
        json.writeNumberField("dtheta", motion.theta());
        if (c.xy() == 0 && c.xt() == 0 && c.yt() == 0 && isSquare(c.xx()) && isSquare(c.yy()) && isSquare(c.tt())) {
            writeArray("sigma", Math.sqrt(c.xx()), Math.sqrt(c.yy()), Math.sqrt(c.tt()));
        } else {
            writeArray("cov", c.xx(), c.xy(), c.xt(), c.yy(), c.yt(), c.tt());
        }
    }

    /** Whether the variance comes back, to the bit, from its standard deviation. */
    private static boolean isSquare(double variance) {
        double sigma = Math.sqrt(variance);
        return sigma * sigma == variance && sigma >= Limits.SMALLEST_SIGMA;
    }

    private void writeArray(String field, double... values) throws IOException {
        json.writeFieldName(field);
        json.writeArray(values, 0, values.length);
    }

    private void writeReading(String field, String sigmaField, @Nullable Reading reading) throws IOException {
        if (reading != null) {
            json.writeNumberField(field, reading.value());
            json.writeNumberField(sigmaField, reading.sigma());
        }
    }
}
