package dev.homeward.ingest.internal.tables;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Splits one line of CSV. Names hold no line breaks, so a row is a line, and the limit on lines bounds memory. */
public final class CsvLine {
    private static final Pattern GUARDED_FORMULA = Pattern.compile("'+[=+@-]");

    private CsvLine() {}

    /** Spaces around a cell are dropped, and those inside its quotes kept. */
    public static List<String> cells(String line, char separator) {
        List<String> cells = new ArrayList<>();
        int start = 0;
        boolean quoted = false;
        for (int i = 0; i < line.length(); i++) {
            char c = line.charAt(i);
            if (c == '"' && (quoted || trim(line.substring(start, i + 1)).startsWith("\""))) {
                quoted = !quoted;
            } else if (c == separator && !quoted) {
                cells.add(unquote(trim(line.substring(start, i))));
                start = i + 1;
            }
        }
        cells.add(unquote(trim(line.substring(start))));
        return cells;
    }

    /** Takes off the apostrophe that Homeward's tables put before a name that a spreadsheet would run. */
    public static String name(String cell) {
        return GUARDED_FORMULA.matcher(cell).lookingAt() ? cell.substring(1) : cell;
    }

    private static String unquote(String cell) {
        boolean quoted = cell.length() >= 2 && cell.startsWith("\"") && cell.endsWith("\"");
        return quoted ? cell.substring(1, cell.length() - 1).replace("\"\"", "\"") : cell;
    }

    private static String trim(String cell) {
        int start = 0;
        int end = cell.length();
        while (start < end && isPadding(cell.charAt(start))) {
            start++;
        }
        while (end > start && isPadding(cell.charAt(end - 1))) {
            end--;
        }
        return cell.substring(start, end);
    }

    private static boolean isPadding(char c) {
        return c <= ' ' || c == '\u00a0' || c == '\ufeff';
    }
}
