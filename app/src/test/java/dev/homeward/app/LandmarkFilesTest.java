package dev.homeward.app;

import static dev.homeward.app.Run.homeward;
import static dev.homeward.app.Run.output;
import static dev.homeward.app.Run.summary;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Landmarks, priors and covariances, from an input file to the output folder and back. */
class LandmarkFilesTest {
    /** Nothing in it agrees exactly, and each noise is slanted, so a wrong frame or order would change the cost. */
    private static final String SITE = """
            {`type`:`odometry`,`robot`:`r`,`from`:0,`to`:1,`dx`:2,`dy`:0,`dtheta`:0.1,`sigma`:[0.1,0.05,0.05]}
            {`type`:`prior`,`robot`:`r`,`id`:0,`x`:500,`y`:700,`theta`:1.5,`cov`:[0.04,0.01,0.005,0.09,-0.002,0.01]}
            {`type`:`sighting`,`robot`:`r`,`from`:0,`landmark`:`tree`,`dx`:3,`dy`:2,`cov`:[0.04,0.01,0.02]}
            {`type`:`sighting`,`robot`:`r`,`from`:1,`landmark`:`tree`,`bearing`:1.05,`bearing_sigma`:0.05}
            {`type`:`sighting`,`robot`:`r`,`from`:1,`landmark`:`tag`,`dx`:1,`dy`:-1,`dtheta`:0.7,`cov`:[0.04,0.01,0.005,0.09,0,0.02]}
            {`type`:`odometry`,`robot`:`r`,`from`:1,`to`:2,`dx`:2,`dy`:0,`dtheta`:0,`sigma`:[0.1,0.05,0.05]}
            {`type`:`sighting`,`robot`:`r`,`from`:2,`landmark`:`tag`,`dx`:-1.2,`dy`:-0.9,`dtheta`:0.6,`sigma`:[0.1,0.2,0.1]}
            {`type`:`prior`,`robot`:`r`,`id`:2,`x`:500.2,`y`:704.2,`cov`:[0.04,-0.01,0.09]}
            {`type`:`prior`,`robot`:`r`,`id`:2,`theta`:1.7,`sigma`:[0.1]}
            {`type`:`keep`,`robot`:`r`,`id`:1}
            """.replace('`', '"');

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"solve", "replay"})
    void theG2oFileReadsBackToTheSameOptimum(String command) throws IOException {
        Path first = output(folder, 0, command, Events.file(folder, SITE));

        Path second = output(folder, 0, command, first.resolve("r.g2o"));

        assertThat(summary(first).get("landmarks").asInt()).isEqualTo(2);
        assertThat(first.resolve("r.g2o")).content().doesNotContain("FIX");
        assertThat(first.resolve("map.svg")).content().contains(">kept pose<").doesNotContain("class=\"fixed\"");
        assertThat(summary(second).get("cost").asDouble())
                .isGreaterThan(0.5)
                .isCloseTo(summary(first).get("cost").asDouble(), withinPercentage(1e-3));
        assertThat(firstRow(second, "landmarks.csv")).containsExactly(firstRow(first, "landmarks.csv"), within(1e-3));
    }

    @ParameterizedTest
    @ValueSource(strings = {"solve", "replay"})
    void fixedLandmarksPlaceAGraphWhateverItsVerticesGuess(String command) throws IOException {
        Path graph = Events.file(folder, """
                VERTEX_SE2 0 -5 -5 3
                VERTEX_XY 8 10 21
                VERTEX_XY 9 9 21
                FIX 8 9
                EDGE_SE2 0 1 1 0 0 100 0 0 100 0 400
                EDGE_SE2_XY 0 8 1 0 100 0 100
                EDGE_SE2_XY 1 9 0 1 100 0 100
                """);

        Path out = output(folder, 0, command, graph);

        assertThat(firstRow(out, "poses.csv")).containsExactly(new double[] {0, 10, 20, Math.PI / 2}, within(1e-4));
        assertThat(summary(out).get("warnings")).isEmpty();
    }

    @Test
    void noiseReachesTheReader() throws IOException {
        Path graph = Events.file(folder, "ODOMETRY 0 1 1 0 0 4 0 0 4 0 4", "ODOMETRY 0 1 2 0 0 4 0 0 4 0 4");

        homeward("solve", graph).failsWith("--noise sqrt-information");
        homeward("replay", graph, "--noise", "sigma").failsWith("[information, sqrt-information, covariance]");
        assertThat(homeward("solve", graph, "--noise", "sqrt-information").out())
                .containsPattern("cost +4\\R");
        assertThat(homeward("replay", graph, "--noise", "covariance").out()).containsPattern("cost +0.0625\\R");
    }

    @Test
    void expectHoldsLandmarksAndCovariancesToTheirTolerances() throws IOException {
        Path site = Events.file(folder, SITE);
        Path expected = output(folder, 0, "replay", site, "--covariance");

        assertThat(Files.readAllLines(expected.resolve("covariances.csv"))).hasSize(4);
        homeward("replay", site, "--covariance", "--expect", expected).exitsWith(0);
        assertThat(homeward("replay", site, "--expect", expected).exitsWith(1).out())
                .containsPattern("final covariances .* is missing");

        scale(expected.resolve("updates.jsonl"), "\"cov\":\\[", 1.25);
        scale(expected.resolve("covariances.csv"), "r,r,2,", 1.25);
        scale(expected.resolve("landmarks.csv"), "r,tree,", 1.00001);

        assertThat(homeward("replay", site, "--covariance", "--expect", expected)
                        .exitsWith(1)
                        .out())
                .containsPattern("published covariances .* that of pose . of 'r' in batch 1 is off by 20 %")
                .containsPattern("final covariances .* that of pose 2 of 'r' is off by 20 %")
                .containsPattern("final landmarks .* landmark 'tree' of map 'r' is off by 0.00498 m");
        homeward(
                        "replay",
                        site,
                        "--covariance",
                        "--expect",
                        expected,
                        "--covariance-tolerance",
                        0.21,
                        "--position-tolerance",
                        0.01)
                .exitsWith(0);
    }

    /** Multiplies the first number that follows the pattern. */
    private static void scale(Path file, String before, double factor) throws IOException {
        Matcher number = Pattern.compile("(?<=" + before + ")[^,]+").matcher(Files.readString(file));
        Files.writeString(
                file, number.replaceFirst(found -> Double.toString(Double.parseDouble(found.group()) * factor)));
    }

    /** Its numbers, without the two names and empty cells. */
    private static double[] firstRow(Path out, String table) throws IOException {
        return Stream.of(Files.readAllLines(out.resolve(table)).get(1).split(",+"))
                .skip(2)
                .mapToDouble(Double::parseDouble)
                .toArray();
    }
}
