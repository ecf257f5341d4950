package dev.homeward.ingest.internal.tables;

import dev.homeward.ingest.internal.events.Tokens;
import dev.homeward.solver.Pose2;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A TUM trajectory, seen from above. */
final class TruthByTime implements Truth {
    /** In seconds. A row this near is the pose's own, as evo has it. */
    private static final double SAME_TIME = 0.01;

    /** In seconds. Between rows that are further apart, a robot may have left the straight line. */
    private static final double WIDEST_GAP = 0.25;

    /** Each row's time, x, y and theta. */
    private final double[] cells;

    /** The rows by time. */
    private final int[] order;

    private TruthByTime(double[] cells) {
        this.cells = cells;
        IntStream rows = IntStream.range(0, cells.length / 4);
        boolean sorted = IntStream.range(1, cells.length / 4).allMatch(row -> cells[4 * row - 4] <= cells[4 * row]);
        order = (sorted
                        ? rows
                        : rows.boxed()
                                .sorted(Comparator.comparingDouble(row -> cells[4 * row]))
                                .mapToInt(row -> row))
                .toArray();
    }

    static Truth read(TableLines lines) throws IOException {
        TumColumns columns = columnsOf(lines.head());
        DoubleStream.Builder cells = DoubleStream.builder();
        boolean begun = false;
        for (String line = lines.next(); line != null; line = lines.next()) {
            String content = TumColumns.content(line);
            double[] row = columns.numbers(content);
            if (row != null) {
                begun = true;
                lines.noteProgress();
                cells.add(row[0]).add(row[1]).add(row[2]).add(heading(row, lines));
            } else if (!content.isEmpty()
                    && !(begun ? TumColumns.ofHeader(line).anyMatch(columns::equals) : TumColumns.isTitle(content))) {
                throw lines.problem(columns.rule() + ", but this is " + Tokens.quote(content));
            }
        }
        if (!begun) {
            throw neither();
        }
        TruthByTime truth = new TruthByTime(cells.build().toArray());
        truth.checkTimesAreDistinct();
        return truth;
    }

    /** The first header that fits a row. One that fits none still counts, as the usual order might misread the rows. */
    private static TumColumns columnsOf(List<String> head) throws IOException {
        List<TumColumns> headers = head.stream().flatMap(TumColumns::ofHeader).toList();
        List<String> rows = head.stream()
                .map(TumColumns::content)
                .filter(content -> !content.isEmpty())
                .toList();
        for (TumColumns columns : headers.isEmpty() ? List.of(TumColumns.USUAL) : headers) {
            if (rows.isEmpty() || rows.stream().anyMatch(row -> columns.numbers(row) != null)) {
                return columns;
            }
        }
        if (headers.isEmpty()) {
            throw neither();
        }
        return headers.get(0);
    }

    private static IOException neither() {
        return new IOException(
                PoseCsvReader.NO_HEADER + ", nor is it a TUM trajectory, with " + TumColumns.FORM + " on each line");
    }

    /** The yaw. A quaternion of zeros says that there is none. */
    private static double heading(double[] row, TableLines lines) throws IOException {
        double x = row[3];
        double y = row[4];
        double z = row[5];
        double w = row[6];
        double length = Math.sqrt(x * x + y * y + z * z + w * w);
        if (length != 0 && Math.abs(length - 1) > 0.1) {
            throw lines.problem("its last four numbers are no unit quaternion; a TUM pose is " + TumColumns.FORM);
        }
        return length == 0 ? Double.NaN : StrictMath.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z);
    }

    private void checkTimesAreDistinct() throws IOException {
        for (int i = 1; i < order.length; i++) {
            if (time(i) == time(i - 1)
                    && (pose(i).x() != pose(i - 1).x()
                            || pose(i).y() != pose(i - 1).y())) {
                throw new IOException("the time " + BigDecimal.valueOf(time(i)).toPlainString()
                        + " is given twice, at different places; were the times rounded?");
            }
        }
    }

    @Override
    public boolean isByTime() {
        return true;
    }

    @Override
    public long size() {
        return order.length;
    }

    @Override
    public @Nullable Pose2 find(String map, String robot, long id, double time) {
        int later = firstAfter(time);
        double before = later > 0 ? time - time(later - 1) : Double.POSITIVE_INFINITY;
        double after = later < order.length ? time(later) - time : Double.POSITIVE_INFINITY;
        if (Math.min(before, after) <= SAME_TIME) {
            return pose(before <= after ? later - 1 : later);
        }
        if (before + after > WIDEST_GAP) {
            return null;
        }
        Pose2 from = pose(later - 1);
        Pose2 to = pose(later);
        double share = before / (before + after);
        return new Pose2(
                from.x() + share * (to.x() - from.x()),
                from.y() + share * (to.y() - from.y()),
                from.theta() + share * Pose2.wrap(to.theta() - from.theta()));
    }

    private int firstAfter(double time) {
        int low = 0;
        int high = order.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (time(middle) <= time) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    private double time(int rank) {
        return cells[4 * order[rank]];
    }

    private Pose2 pose(int rank) {
        int at = 4 * order[rank];
        return new Pose2(cells[at + 1], cells[at + 2], cells[at + 3]);
    }
}
