package dev.homeward.publisher.internal.files;

import dev.homeward.publisher.internal.archive.ArchivedMap;
import dev.homeward.publisher.internal.archive.ArchivedPose;
import dev.homeward.publisher.internal.archive.Track;
import dev.homeward.publisher.internal.archive.Trajectory;
import dev.homeward.publisher.internal.archive.TrueTracks;
import dev.homeward.publisher.internal.disk.StagedFolder;
import dev.homeward.publisher.internal.json.Json;
import dev.homeward.solver.Pose2;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes the files for other tools: TUM trajectories for each robot, a g2o graph a map, and files.csv, which lists them. */
final class ExchangeFiles {
    private static final String INDEX = "files.csv";
    private static final String TUM = ".tum";
    private static final String LIVE = ".live.tum";
    private static final Pattern LISTED = Pattern.compile("([\\w%][\\w%.~-]*)(\\.tum|\\.g2o),");

    private record Written(ArchivedMap map, Track track, String stem) {}

    private final StagedFolder folder;
    private final FileNames names;
    private final List<Written> tracks = new ArrayList<>();

    /** The files of an earlier run go with the commit, but for the input and for true tracks, which may be the user's own. */
    ExchangeFiles(StagedFolder folder, FileNames names) throws IOException {
        this.folder = folder;
        this.names = names;
        Path earlier = folder.target().resolve(INDEX);
        for (String row : Files.isRegularFile(earlier)
                ? Files.readAllLines(earlier, StandardCharsets.ISO_8859_1)
                : List.<String>of()) {
            Matcher file = LISTED.matcher(row);
            if (file.lookingAt()) {
                Stream.of(file.group(1) + file.group(2), file.group(1) + LIVE)
                        .filter(names::isFree)
                        .forEach(folder::outdate);
            }
        }
    }

    void writeFinal(List<ArchivedMap> maps, Consumer<String> warnings) throws IOException {
        Map<String, Integer> mapsOfRobot = new HashMap<>();
        maps.forEach(map -> map.tracks().forEach(track -> mapsOfRobot.merge(track.robot(), 1, Integer::sum)));
        try (CsvWriter index = new CsvWriter(folder.create(INDEX), "file,map,robot")) {
            for (ArchivedMap map : maps) {
                if (map.tracks().isEmpty()) {
                    continue;
                }
                String graph = names.claim(map.name(), ".g2o");
                G2oWriter.write(map, folder.create(graph));
                index.row(graph, CsvWriter.text(map.name()), "");
                for (Track track : map.tracks()) {
                    String robot = track.robot();
                    boolean plain = mapsOfRobot.getOrDefault(robot, 1) == 1 || robot.equals(map.name());
                    String file = names.claim(plain ? robot : map.name() + "." + robot, TUM);
                    Trajectory poses = Trajectory.of(map, track, ArchivedPose::latest);
                    poses.checkTimes(problem -> warnings.accept(file + ": " + problem));
                    writeTum(file, poses, poses::pose);
                    index.row(file, CsvWriter.text(map.name()), CsvWriter.text(robot));
                    tracks.add(new Written(map, track, file.substring(0, file.length() - TUM.length())));
                }
            }
        }
    }

    /** After the final tracks, which have the first choice of names. */
    void writeLive() throws IOException {
        for (Written written : tracks) {
            Trajectory poses = Trajectory.of(written.map(), written.track(), ArchivedPose::live);
            writeTum(names.claimEncoded(written.stem(), LIVE), poses, poses::pose);
        }
    }

    void writeTrue(TrueTracks truth) throws IOException {
        for (Written written : tracks) {
            Trajectory poses = Trajectory.of(written.map(), written.track(), ArchivedPose::latest);
            if (IntStream.range(0, poses.size()).anyMatch(index -> truth.of(poses, index) != null)) {
                writeTum(names.claimEncoded(written.stem(), ".truth.tum"), poses, index -> truth.of(poses, index));
            }
        }
    }

    private interface Places {
        @Nullable
        Pose2 at(int index);
    }

    /** A heading that is not known is a quaternion of zeros, which evo takes for no turn. */
    private void writeTum(String file, Trajectory times, Places places) throws IOException {
        try (Writer out = new BufferedWriter(new OutputStreamWriter(folder.create(file), StandardCharsets.UTF_8))) {
            for (int index = 0; index < times.size(); index++) {
                Pose2 at = places.at(index);
                if (at != null) {
                    double half = at.theta() / 2;
                    out.write(String.join(
                            " ",
                            times.hasTimes()
                                    ? CsvWriter.timeText(times.time(index))
                                    : Long.toString((long) times.time(index)),
                            Json.number(at.x()),
                            Json.number(at.y()),
                            "0 0 0",
                            Double.isNaN(half)
                                    ? "0 0"
                                    : Json.number(StrictMath.sin(half)) + " " + Json.number(StrictMath.cos(half))));
                    out.write('\n');
                }
            }
        }
    }
}
