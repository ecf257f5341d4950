package dev.homeward.monitoring.internal.http;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.internal.MapView;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.Pattern;

/** A map's poses in full precision: as JSON with the fields of an update, or as CSV with those of poses.csv. */
final class PoseTables {
    private static final Pattern FORMULA = Pattern.compile("'*[=+@-]");
    private static final Pattern PLAIN_WORD = Pattern.compile("[\\p{L}\\p{Nd}_.-]+");
    private static final int FILE_NAME_CHARACTERS = 50;

    private PoseTables() {}

    static Buffer json(MapView view) {
        return Json.object(json -> {
            json.writeStringField("map", view.map());
            json.writeNumberField("seq", view.seq());
            Json.objects(json, "poses", estimates(view), PoseTables::writePose);
        });
    }

    static Buffer csv(MapView view) {
        var csv = new StringBuilder("map,robot,id,time,x,y,theta\n");
        String map = cell(view.map());
        for (PoseEstimate pose : estimates(view)) {
            csv.append(map)
                    .append(',')
                    .append(cell(pose.robot()))
                    .append(',')
                    .append(pose.id())
                    .append(',');
            pose.time().ifPresent(csv::append);
            csv.append(',')
                    .append(pose.x())
                    .append(',')
                    .append(pose.y())
                    .append(',')
                    .append(pose.theta())
                    .append('\n');
        }
        return Buffer.buffer(csv.toString());
    }

    /** A Content-Disposition whose file name keeps the letters and digits of the map's name, in any script. */
    static String attachment(String map) {
        var name = new StringBuilder();
        map.codePoints()
                .limit(FILE_NAME_CHARACTERS)
                .forEach(c -> name.appendCodePoint(Character.isLetterOrDigit(c) || c == '-' ? c : '_'));
        String file = "poses-" + name + ".csv";
        return "attachment; filename=\"" + file.replaceAll("[^ -~]", "_") + "\"; filename*=UTF-8''"
                + URLEncoder.encode(file, StandardCharsets.UTF_8);
    }

    private static List<PoseEstimate> estimates(MapView view) {
        return view.poses().stream().map(MapView.Node::estimate).toList();
    }

    private static void writePose(JsonGenerator json, PoseEstimate pose) throws IOException {
        json.writeStringField("robot", pose.robot());
        json.writeNumberField("id", pose.id());
        if (pose.time().isPresent()) {
            json.writeNumberField("time", pose.time().getAsDouble());
        }
        json.writeNumberField("x", pose.x());
        json.writeNumberField("y", pose.y());
        json.writeNumberField("theta", pose.theta());
    }

    /** As in poses.csv: an apostrophe keeps a spreadsheet from running a formula, and all but plain words are quoted. */
    private static String cell(String name) {
        String text = FORMULA.matcher(name).lookingAt() ? "'" + name : name;
        return PLAIN_WORD.matcher(text).matches() ? text : '"' + text.replace("\"", "\"\"") + '"';
    }
}
