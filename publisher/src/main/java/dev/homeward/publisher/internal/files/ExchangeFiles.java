package dev.homeward.publisher.internal.files;

import dev.homeward.publisher.internal.archive.ArchivedMap;
import dev.homeward.publisher.internal.archive.ArchivedPose;
import dev.homeward.publisher.internal.archive.Track;
import dev.homeward.publisher.internal.json.Json;
import dev.homeward.solver.Pose2;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Writes the files for other tools: a TUM trajectory a robot, a g2o graph a map, and files.csv, which lists them. */
final class ExchangeFiles {
    private ExchangeFiles() {}

    static void write(List<ArchivedMap> maps, Path folder, FileNames names, Consumer<String> warnings)
            throws IOException {
        Map<String, Integer> mapsOfRobot = new HashMap<>();
        maps.forEach(map -> map.tracks().forEach(track -> mapsOfRobot.merge(track.robot(), 1, Integer::sum)));
        try (CsvWriter index = new CsvWriter(folder.resolve("files.csv"), "file,map,robot")) {
            for (ArchivedMap map : maps) {
                if (map.tracks().isEmpty()) {
                    continue;
                }
                String graph = names.claim(map.name(), ".g2o");
                G2oWriter.write(map, folder.resolve(graph));
                index.row(graph, CsvWriter.text(map.name()), "");
                for (Track track : map.tracks()) {
                    String robot = track.robot();
                    boolean plain = mapsOfRobot.getOrDefault(robot, 1) == 1 || robot.equals(map.name());
                    String trajectory = names.claim(plain ? robot : map.name() + "." + robot, ".tum");
                    TumTimes times = new TumTimes(track, problem -> warnings.accept(trajectory + ": " + problem));
                    writeTum(track, times, folder.resolve(trajectory));
                    index.row(trajectory, CsvWriter.text(map.name()), CsvWriter.text(robot));
                }
            }
        }
    }

    private static void writeTum(Track track, TumTimes times, Path file) throws IOException {
        int index = 0;
        try (Writer out = Files.newBufferedWriter(file)) {
            for (ArchivedPose pose : track.byId()) {
                Pose2 at = pose.latest();
                out.write(String.join(
                        " ",
                        times.of(index++, pose.id()),
                        Json.number(at.x()),
                        Json.number(at.y()),
                        "0 0 0",
                        Json.number(StrictMath.sin(at.theta() / 2)),
                        Json.number(StrictMath.cos(at.theta() / 2))));
                out.write('\n');
            }
        }
    }
}
