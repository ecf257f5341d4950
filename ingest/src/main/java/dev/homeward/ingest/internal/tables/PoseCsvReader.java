package dev.homeward.ingest.internal.tables;

import dev.homeward.ingest.internal.events.EventParser;
import dev.homeward.ingest.internal.events.Tokens;
import dev.homeward.ingest.internal.text.NamedInput;
import dev.homeward.ingest.internal.text.TextScanner;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.Source;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Streams a table with the columns id, x and y and, if it likes, map, robot and theta, in any order.
 *
 * <p>A row that cannot be read ends the reading, since an error measured against part of a table would mislead.
 */
public final class PoseCsvReader implements Closeable {
    /** Without their columns, {@code map} and {@code robot} are empty, and theta is 0. */
    public record Row(long line, String map, String robot, long id, Pose2 pose) {}

    private static final String SEPARATORS = ",;\t|";
    private static final int MAX_LINES_ABOVE_HEADER = 20;

    private final NamedInput bytes;
    private final TextScanner text;
    private char separator;
    private List<String> columns = List.of();
    private long line;

    private PoseCsvReader(NamedInput bytes) throws IOException {
        this.bytes = bytes;
        text = new TextScanner(bytes);
        findHeader();
    }

    public static PoseCsvReader open(NamedInput bytes) throws IOException {
        try {
            return new PoseCsvReader(bytes);
        } catch (IOException e) {
            bytes.close();
            throw bytes.blame(e);
        }
    }

    /** The next row, or null. */
    public @Nullable Row next() throws IOException {
        try {
            for (String row = readLine(); row != null; row = readLine()) {
                List<String> cells = CsvLine.cells(row, separator);
                boolean comment = row.startsWith("#") && cells.size() != columns.size();
                if (!comment && !cells.stream().allMatch(String::isEmpty) && !isRepeatedHeader(cells)) {
                    text.noteProgress();
                    return row(cells);
                }
            }
            return null;
        } catch (IOException e) {
            throw bytes.blame(e);
        }
    }

    private void findHeader() throws IOException {
        for (String row = readLine(); row != null && line <= MAX_LINES_ABOVE_HEADER; row = readLine()) {
            for (int i = 0; i < SEPARATORS.length(); i++) {
                separator = SEPARATORS.charAt(i);
                columns = columnNames(CsvLine.cells(row, separator));
                if (columns.containsAll(List.of("id", "x", "y"))) {
                    checkColumnsAreDistinct();
                    return;
                }
            }
        }
        throw new IOException("it has no header that names the columns id, x and y, as in robot,id,x,y,theta");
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
        double theta = cell(cells, "theta").isEmpty() ? 0 : number(cells, "theta");
        Pose2 pose = new Pose2(number(cells, "x"), number(cells, "y"), theta);
        return new Row(line, name(cells, "map"), name(cells, "robot"), id, pose);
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

    private @Nullable String readLine() throws IOException {
        while (text.peek(0) == '\n' || text.peek(0) == '\r') {
            text.read();
        }
        if (text.peek(0) == TextScanner.END) {
            return null;
        }
        Source source = text.readRestOfLine(EventParser.MAX_BYTES);
        line = source.position();
        if (source.bytes().length > EventParser.MAX_BYTES) {
            throw problem("it is longer than the limit of 64 KiB");
        }
        try {
            return StandardCharsets.UTF_8
                    .newDecoder()
                    .decode(ByteBuffer.wrap(source.bytes()))
                    .toString();
        } catch (CharacterCodingException e) {
            throw problem("it is not UTF-8; save the file as CSV in UTF-8");
        }
    }

    private IOException problem(String cause) {
        return new IOException("line " + line + ": " + cause);
    }

    @Override
    public void close() throws IOException {
        text.close();
    }
}
