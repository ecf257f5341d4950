package dev.homeward.ingest.internal.graph;

import dev.homeward.ingest.internal.events.Tokens;
import dev.homeward.solver.Event;
import dev.homeward.solver.InvalidEventException;
import dev.homeward.solver.Pose2;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** Reads single lines of g2o and TORO files. */
final class GraphLineParser {
    static final String ROBOT = "robot";

    private static final Pattern TAG = Pattern.compile("[A-Z][A-Z0-9_:]{0,63}");
    private static final Pattern THREE_DIMENSIONAL = Pattern.compile("(VERTEX|EDGE)(3|_SE3|_SIM3).*");
    private static final int EDGE_VALUES = 11;
    private static final int EDGE_VALUES_WITHOUT_INFORMATION = 5;

    private final String tag;
    private final List<String> values;
    private final boolean hasDecimalPoint;

    private GraphLineParser(List<String> words) {
        tag = words.get(0).toUpperCase(Locale.ROOT);
        values = words.subList(1, words.size());
        hasDecimalPoint = values.stream().anyMatch(value -> value.indexOf('.') >= 0);
    }

    static GraphLine parse(byte[] line) {
        List<String> words = words(new String(line, StandardCharsets.UTF_8));
        if (words.isEmpty()) {
            return new GraphLine.Unreadable("not a line of a g2o or TORO graph");
        }
        try {
            return new GraphLineParser(words).parse();
        } catch (InvalidEventException e) {
            return new GraphLine.Invalid(String.valueOf(e.getMessage()));
        }
    }

    /** Up to a comment. */
    private static List<String> words(String line) {
        List<String> words = new ArrayList<>(EDGE_VALUES + 1);
        int start = 0;
        for (int i = 0; i <= line.length(); i++) {
            char c = i < line.length() ? line.charAt(i) : ' ';
            boolean comment = c == '#' || c == '%' || (c == '/' && line.startsWith("//", i));
            if (comment || c <= ' ' || (c > '~' && Character.isSpaceChar(c))) {
                if (i > start) {
                    words.add(unquote(line.substring(start, i)));
                }
                start = i + 1;
            }
            if (comment) {
                break;
            }
        }
        return words;
    }

    private static String unquote(String word) {
        boolean quoted = word.length() > 2 && word.startsWith("\"") && word.endsWith("\"");
        return quoted ? word.substring(1, word.length() - 1) : word;
    }

    private GraphLine parse() {
        return switch (tag) {
            case "VERTEX_SE2", "VERTEX2", "VERTEX" -> vertex();
            case "EDGE_SE2" -> edge(true);
            case "EDGE2", "EDGE" -> edge(false);
            case "FIX" -> fix();
            default -> other();
        };
    }

    private GraphLine other() {
        if (!TAG.matcher(tag).matches()) {
            return new GraphLine.Unreadable("not a line of a g2o or TORO graph, which is a tag such as EDGE_SE2 and"
                    + " numbers, with spaces between them; this one starts with " + Tokens.quote(tag));
        }
        // A line that was cut off inside its tag is a loss, not another kind of line.
        if (values.isEmpty()) {
            return new GraphLine.Unreadable(Tokens.quote(tag) + " stands alone; the line may be cut short");
        }
        return THREE_DIMENSIONAL.matcher(tag).matches()
                ? new GraphLine.ThreeDimensional(tag)
                : new GraphLine.Other(tag);
    }

    private GraphLine vertex() {
        if (values.size() != 4) {
            return new GraphLine.Unreadable(tag + " needs 4 values (id x y theta), but has " + values.size());
        }
        Pose2 at = new Pose2(number(1, "x"), number(2, "y"), number(3, "theta"));
        return new GraphLine.Vertex(new Event.Pose(ROBOT, id(0), at, false));
    }

    private GraphLine fix() {
        if (values.isEmpty()) {
            return new GraphLine.Unreadable("FIX needs the ids of the poses to hold still");
        }
        List<Long> ids = new ArrayList<>();
        for (int i = 0; i < values.size(); i++) {
            ids.add(id(i));
        }
        return new GraphLine.Fix(ids);
    }

    private GraphLine edge(boolean g2o) {
        if (values.size() == EDGE_VALUES_WITHOUT_INFORMATION) {
            return new GraphLine.Unreadable(
                    tag + " has no information matrix: 6 values must follow dtheta (" + order(g2o) + ")");
        }
        if (values.size() != EDGE_VALUES) {
            return new GraphLine.Unreadable(tag + " needs 11 values (i j dx dy dtheta, and the information "
                    + order(g2o) + "), but has " + values.size());
        }
        Pose2 motion = new Pose2(number(2, "dx"), number(3, "dy"), number(4, "dtheta"));
        double[] entries = new double[EDGE_VALUES - EDGE_VALUES_WITHOUT_INFORMATION];
        for (int i = 0; i < entries.length; i++) {
            entries[i] = number(EDGE_VALUES_WITHOUT_INFORMATION + i, "information");
        }
        Information information = information(entries, g2o);
        if (!information.isValid()) {
            return new GraphLine.Invalid(notPositiveDefinite(entries, g2o));
        }
        Information ours = g2o ? information.turned(motion.theta()) : information;
        return new GraphLine.Edge(new Event.Closure(ROBOT, id(0), id(1), motion, ours.invert()));
    }

    private String notPositiveDefinite(double[] entries, boolean g2o) {
        String problem = "the information matrix is not positive definite in the order of " + tag + " (" + order(g2o);
        return information(entries, !g2o).isValid()
                ? problem + "); it looks like " + (g2o ? "TORO's" : "g2o's") + " order (" + order(!g2o)
                        + "), whose tag is " + (g2o ? "EDGE2" : "EDGE_SE2")
                : problem + ")";
    }

    private static Information information(double[] entries, boolean g2o) {
        return g2o ? Information.inG2oOrder(entries) : Information.inToroOrder(entries);
    }

    private static String order(boolean g2o) {
        return g2o ? "xx xy xθ yy yθ θθ" : "xx xy yy θθ xθ yθ";
    }

    private long id(int index) {
        String word = values.get(index);
        try {
            return Tokens.typedId(word);
        } catch (NumberFormatException e) {
            throw new InvalidEventException("a pose id must be " + Tokens.ID_RULE + ", but is " + Tokens.quote(word));
        }
    }

    private double number(int index, String name) {
        String word = values.get(index);
        if (hasDecimalPoint && word.indexOf(',') >= 0) {
            throw new InvalidEventException("'" + name + "' is " + Tokens.quote(word) + " on a line that also has"
                    + " decimal points; use one decimal sign, and no thousands separators");
        }
        try {
            return Tokens.typedDecimal(word);
        } catch (NumberFormatException e) {
            throw new InvalidEventException("'" + name + "' must be a finite number, but is " + Tokens.quote(word));
        }
    }
}
