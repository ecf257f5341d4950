package dev.homeward.publisher.internal.json;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.Update;
import java.io.IOException;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;

/** Writes an update as JSON, in as many parts as a broker with default limits needs. */
public final class UpdateJson {
    public static final int MAX_PART_BYTES = 512 * 1024;

    /** A name of 256 characters, each 12 bytes when escaped, and the numbers. */
    private static final int LONGEST_HEAD_BYTES = 4096;

    private UpdateJson() {}

    /** At least one part. Each is made when it is asked for, so a huge update need not be held twice. */
    public static List<byte[]> toParts(Update update) {
        List<List<PoseEstimate>> shares = split(update);
        return new AbstractList<>() {
            @Override
            public byte[] get(int index) {
                return part(update, index + 1, shares.size(), shares.get(index));
            }

            @Override
            public int size() {
                return shares.size();
            }
        };
    }

    private static List<List<PoseEstimate>> split(Update update) {
        List<PoseEstimate> poses = update.poses();
        if (surelyFitsOnePart(poses)) {
            return List.of(poses);
        }
        int room = MAX_PART_BYTES - part(update, poses.size(), poses.size(), List.of()).length;
        List<List<PoseEstimate>> shares = new ArrayList<>();
        int first = 0;
        int used = 0;
        for (int i = 0; i < poses.size(); i++) {
            PoseEstimate pose = poses.get(i);
            int length = Json.object(json -> writePose(json, pose)).length + 1;
            if (used + length > room) {
                shares.add(poses.subList(first, i));
                first = i;
                used = 0;
            }
            used += length;
        }
        shares.add(poses.subList(first, poses.size()));
        return shares;
    }

    /** Spares nearly all updates the measuring. A char takes at most 6 bytes, and the rest of a pose under 170. */
    private static boolean surelyFitsOnePart(List<PoseEstimate> poses) {
        long bound = LONGEST_HEAD_BYTES;
        for (PoseEstimate pose : poses) {
            bound += 170 + 6L * pose.robot().length();
        }
        return bound <= MAX_PART_BYTES;
    }

    private static byte[] part(Update update, int part, int parts, List<PoseEstimate> poses) {
        return Json.object(json -> {
            json.writeStringField("map", update.map());
            json.writeNumberField("seq", update.seq());
            json.writeNumberField("part", part);
            json.writeNumberField("parts", parts);
            json.writeNumberField("events", update.events());
            json.writeStringField("scope", Json.label(update.scope()));
            json.writeStringField("status", Json.label(update.status()));
            json.writeNumberField("iterations", update.iterations());
            json.writeNumberField("cost", update.cost());
            json.writeArrayFieldStart("poses");
            for (PoseEstimate pose : poses) {
                json.writeStartObject();
                writePose(json, pose);
                json.writeEndObject();
            }
            json.writeEndArray();
        });
    }

    private static void writePose(JsonGenerator json, PoseEstimate pose) throws IOException {
        json.writeStringField("robot", pose.robot());
        json.writeNumberField("id", pose.id());
        Json.writeIfPresent(json, "time", pose.time());
        json.writeNumberField("x", pose.x());
        json.writeNumberField("y", pose.y());
        json.writeNumberField("theta", pose.theta());
    }
}
