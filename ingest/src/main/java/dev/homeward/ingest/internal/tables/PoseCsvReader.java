package dev.homeward.ingest.internal.tables;

import dev.homeward.ingest.internal.events.Tokens;
import dev.homeward.ingest.internal.text.NamedInput;
import dev.homeward.solver.Pose2;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Streams a table with the columns id, x and y and, if it likes, map, robot and theta, in any order.
 *
 * <p>A row that cannot be read ends the reading, since an error measured against part of a table would mislead.
 */
public final class PoseCsvReader implements Closeable {
    /** Without their cells, {@code map} and {@code robot} are empty, and theta and the time are NaN. */
    public record Row(long line, String map, String robot, long id, double time, Pose2 pose) {}

    static final String NO_HEADER = "it has no header that names the columns id, x and y, as in robot,id,x,y,theta";

    private static final String SEPARATORS = ",;\t|";

    private final NamedInput bytes;
    private final TableLines lines;
    private char separator;
    private List<String> columns = List.of();

    PoseCsvReader(NamedInput bytes, TableLines lines) throws IOException {
        this.bytes = bytes;
        this.lines = lines;
        findHeader();
    }

    public static PoseCsvReader open(NamedInput bytes) throws IOException {
        try {
            return new PoseCsvReader(bytes, new TableLines(bytes));
        } catch (IOException e) {
            bytes.close();
            throw bytes.blame(e);
        }
    }

    /** The next row, or null. */
    public @Nullable Row next() throws IOException {
        try {
            for (String row = lines.next(); row != null; row = lines.next()) {
                List<String> cells = CsvLine.cells(row, separator);
                boolean comment = row.startsWith("#") && cells.size() != columns.size();
                if (!comment && !cells.stream().allMatch(String::isEmpty) && !isRepeatedHeader(cells)) {
                    lines.noteProgress();
                    return row(cells);
                }
            }
            return null;
        } catch (IOException e) {
            throw bytes.blame(e);
        }
    }

    static boolean isHeader(String line) {
        return separatorOf(line) != 0;
    }

    /** 0 if the line is no header. */
    private static char separatorOf(String line) {
        return (char) SEPARATORS
                .chars()
                .filter(separator ->
                        columnNames(CsvLine.cells(line, (char) separator)).containsAll(List.of("id", "x", "y")))
                .findFirst()
                .orElse(0);
    }

    private void findHeader() throws IOException {
        if (lines.head().stream().noneMatch(PoseCsvReader::isHeader)) {
            throw new IOException(NO_HEADER);
        }
        while (separator == 0) {
            String row = Objects.requireNonNull(lines.next());
            separator = separatorOf(row);
            columns = columnNames(CsvLine.cells(row, separator));
        }
        checkColumnsAreDistinct();
    }

    private void checkColumnsAreDistinct() throws IOException {
        for (String column : List.of("map", "robot", "id", "x", "y", "theta")) {
            if (columns.indexOf(column) != columns.lastIndexOf(column)) {
                throw problem("there are two columns named '" + column + "'");
            }
        }
    }

    /** NumPy writes a header as a comment. */
    private static List<String> columnNames(List<String> cells) {
        return cells.stream()
                .map(cell -> (cell.startsWith("#") ? cell.substring(1) : cell)
                        .strip()
                        .toLowerCase(Locale.ROOT))
                .toList();
    }

    private boolean isRepeatedHeader(List<String> cells) {
        return cell(cells, "id").equalsIgnoreCase("id") && columnNames(cells).equals(columns);
    }

    private Row row(List<String> cells) throws IOException {
        if (!cells.stream().skip(columns.size()).allMatch(String::isEmpty)) {
            throw problem("it has " + cells.size() + " cells, and the header " + columns.size()
                    + "; put quotes around a cell that holds the separator");
        }
        if (cells.size() < columns.size() && cells.get(cells.size() - 1).startsWith("\"")) {
            throw problem("a quote is not closed; a cell must not span lines");
        }
        long id;
        try {
            id = Tokens.typedId(cell(cells, "id").strip());
        } catch (NumberFormatException e) {
            throw problem("'id' must be " + Tokens.ID_RULE + ", but is " + Tokens.quote(cell(cells, "id")));
        }
        double theta = cell(cells, "theta").isEmpty() ? Double.NaN : number(cells, "theta");
        Pose2 pose = new Pose2(number(cells, "x"), number(cells, "y"), theta);
        return new Row(lines.number(), name(cells, "map"), name(cells, "robot"), id, time(cells), pose);
    }

    /** A truth is matched by id, so its column of that name may hold anything, such as dates. */
    private double time(List<String> cells) {
        try {
            return cell(cells, "time").isEmpty() ? Double.NaN : Tokens.typedDecimal(cell(cells, "time"));
        } catch (NumberFormatException e) {
            return Double.NaN;
        }
    }

    private String name(List<String> cells, String column) throws IOException {
        String name = cell(cells, column);
        if (name.isEmpty() && columns.contains(column)) {
            throw problem("'" + column + "' is empty");
        }
        return CsvLine.name(name);
    }

    private double number(List<String> cells, String column) throws IOException {
        try {
            return Tokens.typedDecimal(cell(cells, column).strip());
        } catch (NumberFormatException e) {
            throw problem("'" + column + "' must be a finite number, but is " + Tokens.quote(cell(cells, column)));
        }
    }

    private String cell(List<String> cells, String column) {
        int index = columns.indexOf(column);
        return index >= 0 && index < cells.size() ? cells.get(index) : "";
    }

    private IOException problem(String cause) {
        return lines.problem(cause);
    }

    @Override
    public void close() throws IOException {
        lines.close();
    }
}
