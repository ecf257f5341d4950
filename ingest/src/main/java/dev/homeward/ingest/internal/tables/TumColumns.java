package dev.homeward.ingest.internal.tables;

import dev.homeward.ingest.internal.events.Tokens;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where the numbers stand on the lines of a TUM trajectory, as people and spreadsheets save it. */
record TumColumns(int count, List<Integer> used) {
    static final String FORM = "t x y z qx qy qz qw";
    static final TumColumns USUAL = new TumColumns(8, List.of(0, 1, 2, 4, 5, 6, 7));

    private static final String POSITION = "(t|p|prs.|.*(pos|position|translation))?";
    private static final String QUATERNION = "(q.*|.*(quat|quaternion|orientation|rot|rotation))";

    /** The headings of t, x, y, qx, qy, qz and qw, in letters alone. EuRoC has p_RS_R_x and q_RS_w. */
    private static final List<Pattern> HEADINGS = Stream.of(
                    "(t|time|(time)?stamp)(s|secs?|seconds)?|secs?|seconds",
                    POSITION + "x",
                    POSITION + "y",
                    QUATERNION + "x",
                    QUATERNION + "y",
                    QUATERNION + "z",
                    QUATERNION + "w")
            .map(Pattern::compile)
            .toList();

    /** Between these a comma is a decimal one. */
    private static final Pattern SEPARATOR = Pattern.compile("(,?[\\s\\p{Z};|])++");

    /** A spreadsheet's error is a damaged cell. */
    private static final Pattern COMMENT = Pattern.compile("(#(?!N/A|NAME\\?|(DIV/0|NUM|REF|VALUE)!)|%|//).*");

    /** What comes before the first heading, as in "# format: t x y". */
    private static final Pattern LEAD = Pattern.compile("^[\\s\\ufeff#%/]*+([^:]*+:\\s)?");

    private static final Pattern PADDING =
            Pattern.compile("^[\\s\\p{Z}\\ufeff]+|(?<![\\s\\p{Z},;|\\x1a])[\\s\\p{Z},;|\\x1a]++$");
    private static final Pattern UNIT = Pattern.compile("\\s*[\\[(][^\\])]{0,10}[\\])]");

    /** Without a comment, and empty if nothing is left. */
    static String content(String line) {
        return PADDING.matcher(COMMENT.matcher(line).replaceFirst("")).replaceAll("");
    }

    /**
     * The ways to read a line, which may be a comment, as a header: none unless it names all the columns that are used.
     * Words around the headings are either more columns or the rest of a sentence, which only the rows can tell.
     */
    static Stream<TumColumns> ofHeader(String line) {
        String header =
                content(UNIT.matcher(LEAD.matcher(line).replaceFirst("")).replaceAll(""));
        return splits(header)
                .map(TumColumns::named)
                .filter(columns -> !columns.used.contains(-1))
                .flatMap(columns -> Stream.of(columns, columns.withoutOuterWords()));
    }

    private static TumColumns named(List<String> cells) {
        List<String> names = new ArrayList<>(cells);
        names.replaceAll(cell -> cell.toLowerCase(Locale.ROOT).replaceAll("[^a-z]", ""));
        int bare = Collections.indexOfSubList(names, List.of("w", "x", "y", "z"));
        if (bare >= 0) {
            names.subList(bare, bare + 4).replaceAll(axis -> "q" + axis);
        }
        return new TumColumns(
                names.size(),
                HEADINGS.stream().map(heading -> indexOf(heading, names)).toList());
    }

    private static int indexOf(Pattern heading, List<String> names) {
        return IntStream.range(0, names.size())
                .filter(i -> heading.matcher(names.get(i)).matches())
                .findFirst()
                .orElse(-1);
    }

    private TumColumns withoutOuterWords() {
        int first = Collections.min(used);
        return new TumColumns(
                Collections.max(used) - first + 1,
                used.stream().map(column -> column - first).toList());
    }

    /** What a row must be. */
    String rule() {
        return equals(USUAL)
                ? "a TUM pose is 8 finite numbers, " + FORM
                : "the header names " + count + " columns, with finite numbers for t x y qx qy qz qw";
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
