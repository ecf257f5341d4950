package dev.homeward.publisher.internal.kafka;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.homeward.solver.PoseEstimate;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;

/** A record of the trajectories topic, read back: one part of an update. */
public record PublishedUpdate(
        String map, long seq, boolean lastPart, long events, boolean diverged, List<PoseEstimate> poses) {
    private static final JsonFactory JSON = new JsonFactory();

    public static PublishedUpdate parse(byte[] value) throws IOException {
        String map = "";
        long seq = 0;
        long events = 0;
        boolean diverged = false;
        int part = 1;
        int parts = 1;
        List<PoseEstimate> poses = new ArrayList<>();
        try (JsonParser json = JSON.createParser(value)) {
            json.nextToken();
            for (String field = json.nextFieldName(); field != null; field = json.nextFieldName()) {
                json.nextToken();
                switch (field) {
                    case "map" -> map = json.getText();
                    case "seq" -> seq = json.getLongValue();
                    case "events" -> events = json.getLongValue();
                    case "status" -> diverged = json.getText().equals("diverged");
                    case "part" -> part = json.getIntValue();
                    case "parts" -> parts = json.getIntValue();
                    case "poses" -> {
                        while (json.nextToken() == JsonToken.START_OBJECT) {
                            poses.add(pose(json));
                        }
                    }
                    default -> json.skipChildren();
                }
            }
        }
        if (map.isEmpty() || seq < 1) {
            throw new IOException("not an update: 'map' or 'seq' is missing");
        }
        return new PublishedUpdate(map, seq, part == parts, events, diverged, poses);
    }

    private static PoseEstimate pose(JsonParser json) throws IOException {
        String robot = "";
        long id = 0;
        OptionalDouble time = OptionalDouble.empty();
        double x = 0;
        double y = 0;
        double theta = 0;
        for (String field = json.nextFieldName(); field != null; field = json.nextFieldName()) {
            JsonToken token = json.nextToken();
            switch (field) {
                case "robot" -> robot = json.getText();
                case "id" -> id = json.getLongValue();
                case "time" -> time = token.isNumeric() ? OptionalDouble.of(json.getDoubleValue()) : time;
                case "x" -> x = json.getDoubleValue();
                case "y" -> y = json.getDoubleValue();
                case "theta" -> theta = json.getDoubleValue();
                default -> json.skipChildren();
            }
        }
        return new PoseEstimate(robot, id, time, x, y, theta);
    }
}
