package dev.homeward.ingest.internal.tables;

import dev.homeward.ingest.internal.events.Tokens;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the lines of a TUM trajectory, {@code t x y z qx qy qz qw}, as people and spreadsheets save them. */
final class TumLine {
    static final String FORM = "t x y z qx qy qz qw";

    private static final int CELLS = 8;

    /** Between these a comma is a decimal one. */
    private static final Pattern SEPARATOR = Pattern.compile("(,?[\\s\\p{Z};|])+");

    private static final Pattern COMMENT = Pattern.compile("(#|%|//).*");
    private static final Pattern PADDING = Pattern.compile("^[\\s\\p{Z}\\ufeff]+|[\\s\\p{Z},;|\\x1a]+$");

    private TumLine() {}

    /** Without a comment, and empty if nothing is left. */
    static String content(String line) {
        return PADDING.matcher(COMMENT.matcher(line).replaceFirst("")).replaceAll("");
    }

    /** Null unless the content is eight finite numbers. */
    static double @Nullable [] numbers(String content) {
        double[] numbers = numbers(List.of(SEPARATOR.split(content.replace("\"", ""))));
        return numbers != null ? numbers : numbers(CsvLine.cells(content, ','));
    }

    private static double @Nullable [] numbers(List<String> cells) {
        try {
            return cells.size() == CELLS
                    ? cells.stream().mapToDouble(Tokens::typedDecimal).toArray()
                    : null;
        } catch (NumberFormatException e) {
            return null;
        }
    }

    /** Whether a header puts the quaternion's real part before its x, as EuRoC's files do. */
    static boolean namesRealPartFirst(String line) {
        return Pattern.compile("(?i)\\bq\\w*?w\\b\\W+q\\w*?x\\b\\W+q\\w*?y\\b")
                .matcher(line)
                .find();
    }
}
