package dev.homeward.app;

import com.fasterxml.jackson.databind.node.TextNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Lines of events files, written without the product's own writer. */
final class Events {
    private Events() {}

    /** One metre straight on, to pose {@code from + 1}. */
    static String step(String robot, long from) {
        return "{\"type\":\"odometry\",\"robot\":" + new TextNode(robot) + ",\"from\":" + from + ",\"to\":" + (from + 1)
                + ",\"dx\":1,\"dy\":0,\"dtheta\":0,\"sigma\":[0.1,0.1,0.1]}";
    }

    static String distance(String robot, long from, long to, double metres) {
        return "{\"type\":\"homing\",\"robot\":" + new TextNode(robot) + ",\"from\":" + from + ",\"to\":" + to
                + ",\"distance\":" + metres + ",\"distance_sigma\":0.1}";
    }

    static String flush(String map) {
        return "{\"type\":\"flush\",\"map\":\"" + map + "\"}";
    }

    static String end(String map) {
        return "{\"type\":\"end\",\"map\":\"" + map + "\"}";
    }

    static Path file(Path folder, String... lines) throws IOException {
        return Files.write(Files.createTempFile(folder, "events", ""), List.of(lines));
    }
}
