package dev.homeward.monitoring.internal.http;

import dev.homeward.solver.LandmarkEstimate;
import dev.homeward.solver.Marginal;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.internal.MapView;
import dev.homeward.solver.internal.MapView.Node;
import io.vertx.core.buffer.Buffer;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A table of a map in full precision, with the columns of the result file of that name.
 *
 * @param columns those after {@code map}
 */
record MapCsv(String name, String columns, Function<MapView, Stream<String>> rows) {
    private static final String POSE_COLUMNS = "robot,id,time,x,y,theta";

    static final List<MapCsv> ALL = List.of(
            new MapCsv("poses", POSE_COLUMNS, view -> view.poses().stream().map(MapCsv::pose)),
            new MapCsv(
                    "kept",
                    POSE_COLUMNS,
                    view -> view.poses().stream().filter(Node::kept).map(MapCsv::pose)),
            new MapCsv(
                    "landmarks",
                    "landmark,x,y,theta",
                    view -> view.landmarks().stream().map(landmark -> landmark(landmark.estimate()))),
            new MapCsv(
                    "covariances",
                    "robot,id,xx,xy,xt,yy,yt,tt",
                    view -> view.poses().stream().flatMap(MapCsv::covariance)));

    private static final Pattern FORMULA = Pattern.compile("'*[=+@-]");
    private static final Pattern PLAIN_WORD = Pattern.compile("[\\p{L}\\p{Nd}_.-]+");
    private static final int FILE_NAME_CHARACTERS = 50;

    Buffer of(MapView view) {
        var csv = new StringBuilder("map,").append(columns).append('\n');
        String map = cell(view.map());
        rows.apply(view).forEach(row -> csv.append(map).append(',').append(row).append('\n'));
        return Buffer.buffer(csv.toString());
    }

    /** A Content-Disposition whose file name keeps the letters and digits of the map's name, in any script. */
    String attachment(String map) {
        var plain = new StringBuilder();
        map.codePoints()
                .limit(FILE_NAME_CHARACTERS)
                .forEach(c -> plain.appendCodePoint(Character.isLetterOrDigit(c) || c == '-' ? c : '_'));
        String file = name + "-" + plain + ".csv";
        return "attachment; filename=\"" + file.replaceAll("[^ -~]", "_") + "\"; filename*=UTF-8''"
                + URLEncoder.encode(file, StandardCharsets.UTF_8);
    }

    private static String pose(Node node) {
        PoseEstimate pose = node.estimate();
        return id(pose) + "," + cell(pose.time()) + "," + pose.x() + "," + pose.y() + "," + pose.theta();
    }

    private static String landmark(LandmarkEstimate landmark) {
        return cell(landmark.landmark()) + "," + landmark.x() + "," + landmark.y() + "," + cell(landmark.theta());
    }

    private static Stream<String> covariance(Node node) {
        Marginal c = node.covariance();
        return c == null
                ? Stream.empty()
                : Stream.of(id(node.estimate()) + "," + c.xx() + "," + c.xy() + "," + c.xt() + "," + c.yy() + ","
                        + c.yt() + "," + c.tt());
    }

    private static String id(PoseEstimate pose) {
        return cell(pose.robot()) + "," + pose.id();
    }

    private static String cell(OptionalDouble value) {
        return value.isPresent() ? Double.toString(value.getAsDouble()) : "";
    }

    /** As in poses.csv: an apostrophe keeps a spreadsheet from running a formula, and all but plain words are quoted. */
    private static String cell(String name) {
        String text = FORMULA.matcher(name).lookingAt() ? "'" + name : name;
        return PLAIN_WORD.matcher(text).matches() ? text : '"' + text.replace("\"", "\"\"") + '"';
    }
}
