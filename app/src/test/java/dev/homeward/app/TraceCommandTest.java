package dev.homeward.app;

import static dev.homeward.app.Run.output;
import static dev.homeward.app.Run.summary;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The paper's experiment with {@code --trace}, as the guide runs it. */
class TraceCommandTest {
    @TempDir
    Path folder;

    private Path paper;

    @BeforeEach
    void simulate() {
        paper = Run.simulate(folder, "paper", "--scenario", "paper");
    }

    @ParameterizedTest
    @CsvSource({
        "solve, reduced, --warm-start",
        "solve, bordered, --no-warm-start",
        "replay, reduced, --no-warm-start",
        "replay, bordered, --warm-start"
    })
    void itHasARowForEachIterationAndPoseAndChangesNoResult(String command, String method, String start)
            throws IOException {
        Path plain = output(folder, 0, command, paper, "--method", method, start);
        Path traced = output(folder, 0, command, paper, "--method", method, start, "--trace");

        List<Double> costs = column(traced.resolve("trace.csv"), "cost");
        assertThat(costs).hasSize(summary(traced).get("iterations").asInt());
        assertThat(costs.get(costs.size() - 1))
                .isCloseTo(summary(traced).get("cost").asDouble(), withinPercentage(1e-6));
        assertThat(column(traced.resolve("multipliers.csv"), "lambda")).hasSize(30);
        assertThat(traced.resolve("poses.csv")).hasSameBinaryContentAs(plain.resolve("poses.csv"));
        assertThat(plain.resolve("trace.csv")).doesNotExist();
    }

    @Test
    void bothMethodsEndAtTheSameMultipliersAndAWarmStartGetsThereSooner() throws IOException {
        Path warm = output(folder, 0, "replay", paper, "--trace", "--method", "bordered");
        Path cold = output(folder, 0, "replay", paper, "--trace", "--method", "bordered", "--no-warm-start");
        Path reduced = output(folder, 0, "replay", paper, "--trace");

        assertThat(column(warm.resolve("trace.csv"), "cost"))
                .hasSizeLessThan(column(cold.resolve("trace.csv"), "cost").size());
        assertThat(column(cold.resolve("multipliers.csv"), "lambda"))
                .zipSatisfy(
                        column(reduced.resolve("multipliers.csv"), "lambda"),
                        (bordered, other) -> assertThat(bordered).isCloseTo(other, withinPercentage(1e-3)));
    }

    private static List<Double> column(Path file, String name) throws IOException {
        List<String> lines = Files.readAllLines(file);
        int index = List.of(lines.get(0).split(",", -1)).indexOf(name);
        return lines.stream()
                .skip(1)
                .map(line -> Double.valueOf(line.split(",", -1)[index]))
                .toList();
    }
}
