package dev.homeward.publisher.internal.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.Envelope;
import dev.homeward.solver.internal.MapDriver;
import dev.homeward.solver.internal.Pace;
import dev.homeward.solver.internal.Workspace;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TraceFilesTest {
    private static final Covariance NOISE = Covariance.ofSigmas(0.1, 0.1, 0.1);
    private static final EstimatorOptions OPTIONS = EstimatorOptions.defaults().withHistory(8);

    private final ByteArrayOutputStream trace = new ByteArrayOutputStream();
    private final ByteArrayOutputStream multipliers = new ByteArrayOutputStream();
    private MapDriver driver = MapDriver.create("=hall", OPTIONS, new Workspace());

    @Test
    void eachBatchHasARowForEachOfItsIterationsAndEachPoseOneMultiplierAlsoAcrossARestore() throws IOException {
        List<String> expected = new ArrayList<>();
        try (TraceFiles files = new TraceFiles(trace, multipliers)) {
            files.watch(driver);
            for (int id = 2; id < 30; id++) {
                if (id == 15) {
                    driver = MapDriver.restore("=hall", driver.engine().snapshot(), new Workspace());
                    files.watch(driver);
                }
                drive(id);
                BatchReport report = driver.close().report();
                files.batch(report);
                expected.addAll(Collections.nCopies(
                        report.update().iterations(),
                        "\"'=hall\"," + report.update().seq()));
            }
            files.ended("=hall", driver.engine());
        }

        List<String> rows = trace.toString(UTF_8).lines().toList();
        assertThat(rows.get(0))
                .isEqualTo("map,seq,solve,scope,trial,iteration,cost_before,cost,step,share,matrix,damping,violation");
        assertThat(rows.get(1)).matches("\"'=hall\",1,1,window,0,1,([^,]+,){3}1.0,exact,0.0,[^,]+");
        assertThat(rows.stream().skip(1).map(row -> row.replaceFirst("(,[^,]+){11}$", "")))
                .isEqualTo(expected);
        assertThat(driver.engine().stats().poses()).isLessThan(15);
        assertThat(multipliers.toString(UTF_8).lines().skip(1).map(row -> row.replaceFirst(",[-\\d.E]+$", "")))
                .containsExactlyInAnyOrderElementsOf(IntStream.range(0, 30)
                        .mapToObj(id -> "\"'=hall\",\"a,b\"," + id)
                        .toList());
    }

    @Test
    void aLongBatchIsWrittenWhileItIsOpen() throws IOException {
        try (TraceFiles files = new TraceFiles(trace, multipliers)) {
            files.watch(driver);

            IntStream.range(2, 4000).forEach(this::drive);

            assertThat(trace.toString(UTF_8)).contains("\"'=hall\",1,20,window,0,1,");
        }
    }

    @Test
    void aFailedWriteIsToldOnceTheBatchHasClosed() throws IOException {
        OutputStream full = new OutputStream() {
            @Override
            public void write(int value) throws IOException {
                throw new IOException("no space left");
            }
        };
        TraceFiles files = new TraceFiles(full, multipliers);
        files.watch(driver);
        IntStream.range(2, 4000).forEach(this::drive);
        BatchReport report = driver.close().report();

        assertThatThrownBy(() -> files.batch(report)).hasMessage("no space left");
    }

    /** Closes a loop over the last two steps. Sending the older one again does no harm. */
    private void drive(int id) {
        for (Event event : List.of(
                new Event.Odometry("a,b", id - 2, id - 1, new Pose2(1, 0, 0), NOISE),
                new Event.Odometry("a,b", id - 1, id, new Pose2(1, 0, 0), NOISE),
                new Event.Closure("a,b", id - 2, id, new Pose2(2.1, 0.1, 0.05), NOISE))) {
            driver.accept(event, Envelope.NONE, OPTIONS, Pace.UNLIMITED);
        }
    }
}
