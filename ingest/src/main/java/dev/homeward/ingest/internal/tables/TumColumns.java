package dev.homeward.ingest.internal.tables;

import dev.homeward.ingest.internal.events.Tokens;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where the numbers stand on the lines of a TUM trajectory, as people and spreadsheets save it. */
record TumColumns(int count, List<Integer> used) {
    static final String FORM = "t x y z qx qy qz qw";
    static final TumColumns USUAL = new TumColumns(8, List.of(0, 1, 2, 4, 5, 6, 7));

    /** The headings of t, x, y, qx, qy, qz and qw, in letters alone. */
    private static final List<Pattern> HEADINGS = Stream.of(
                    "t|ts|time|(time)?stamp",
                    "(t|p|pos|position)?x",
                    "(t|p|pos|position)?y",
                    "(q|quat|orientation)x",
                    "(q|quat|orientation)y",
                    "(q|quat|orientation)z",
                    "(q|quat|orientation)w")
            .map(Pattern::compile)
            .toList();

    /** Between these a comma is a decimal one. */
    private static final Pattern SEPARATOR = Pattern.compile("(,?[\\s\\p{Z};|])++");

    private static final Pattern COMMENT = Pattern.compile("(#|%|//).*");
    private static final Pattern PADDING =
            Pattern.compile("^[\\s\\p{Z}\\ufeff]+|(?<![\\s\\p{Z},;|\\x1a])[\\s\\p{Z},;|\\x1a]++$");
    private static final Pattern UNIT = Pattern.compile("\\s*[\\[(][^\\])]{0,10}[\\])]");

    /** Without a comment, and empty if nothing is left. */
    static String content(String line) {
        return PADDING.matcher(COMMENT.matcher(line).replaceFirst("")).replaceAll("");
    }

    /** Empty unless the line, which may be a comment, names all the columns that are used. */
    static Optional<TumColumns> ofHeader(String line) {
        String header =
                content(UNIT.matcher(line.replaceFirst("^[\\s\\ufeff#%/]+", "")).replaceAll(""));
        return splits(header)
                .map(cells -> new TumColumns(
                        cells.size(),
                        HEADINGS.stream()
                                .map(heading -> indexOf(heading, cells))
                                .toList()))
                .filter(columns -> !columns.used.contains(-1))
                .findFirst();
    }

    private static int indexOf(Pattern heading, List<String> cells) {
        return IntStream.range(0, cells.size())
                .filter(i -> heading.matcher(
                                cells.get(i).toLowerCase(Locale.ROOT).replaceAll("[^a-z]", ""))
                        .matches())
                .findFirst()
                .orElse(-1);
    }

    /** A damaged first pose must not pass for one. */
    static boolean isTitle(String content) {
        return splits(content)
                .allMatch(cells -> cells.stream()
                                .filter(cell -> !Double.isNaN(number(cell)))
                                .count()
                        < 4);
    }

    /** t, x, y, qx, qy, qz and qw; null unless the content has those as finite numbers. */
    double @Nullable [] numbers(String content) {
        return splits(content)
                .filter(cells -> cells.size() == count)
                .map(cells -> used.stream()
                        .map(cells::get)
                        .mapToDouble(TumColumns::number)
                        .toArray())
                .filter(numbers -> Arrays.stream(numbers).noneMatch(Double::isNaN))
                .findFirst()
                .orElse(null);
    }

    private static Stream<List<String>> splits(String content) {
        return Stream.of(true, false)
                .map(commas ->
                        commas ? CsvLine.cells(content, ',') : List.of(SEPARATOR.split(content.replace("\"", ""))));
    }

    private static double number(String cell) {
        try {
            return Tokens.typedDecimal(cell);
        } catch (NumberFormatException e) {
            return Double.NaN;
        }
    }
}
