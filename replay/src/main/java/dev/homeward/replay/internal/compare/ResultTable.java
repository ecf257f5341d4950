package dev.homeward.replay.internal.compare;

import dev.homeward.ingest.internal.events.Tokens;
import dev.homeward.ingest.internal.tables.CsvLine;
import dev.homeward.solver.Pose2;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads landmarks.csv or covariances.csv, as Homeward wrote it. A file that is not there has no rows. */
final class ResultTable implements Closeable {
    /** A point's theta is NaN. */
    @SuppressWarnings("ArrayRecordComponent") // Compared entry by entry, with a tolerance.
    record Row(PoseCheck.Name name, double[] values) {
        Pose2 place() {
            return new Pose2(values[0], values[1], values[2]);
        }
    }

    private final Path file;
    private final boolean ofLandmarks;
    private final BufferedReader in;
    private long line = 1;

    ResultTable(Path file, boolean ofLandmarks) throws IOException {
        this.file = file;
        this.ofLandmarks = ofLandmarks;
        in = new BufferedReader(new InputStreamReader(
                Files.exists(file) ? Files.newInputStream(file) : InputStream.nullInputStream(),
                StandardCharsets.UTF_8));
        in.readLine();
    }

    @Nullable
    Row next() throws IOException {
        String text = in.readLine();
        line++;
        if (text == null) {
            return null;
        }
        List<String> cells = CsvLine.cells(text, ',');
        if (cells.size() != (ofLandmarks ? 5 : 9)) {
            throw new IOException(file + " is damaged at line " + line + ": it has " + cells.size() + " cells");
        }
        String map = CsvLine.name(cells.get(0));
        String name = CsvLine.name(cells.get(1));
        try {
            return new Row(
                    ofLandmarks
                            ? PoseCheck.Name.ofLandmark(map, name)
                            : new PoseCheck.Name(map, name, Tokens.typedId(cells.get(2))),
                    IntStream.range(ofLandmarks ? 2 : 3, cells.size())
                            .mapToDouble(
                                    i -> ofLandmarks && i == 4 && cells.get(i).isEmpty()
                                            ? Double.NaN
                                            : Tokens.typedDecimal(cells.get(i)))
                            .toArray());
        } catch (NumberFormatException e) {
            throw new IOException(file + " is damaged at line " + line + ": a cell is no number", e);
        }
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
