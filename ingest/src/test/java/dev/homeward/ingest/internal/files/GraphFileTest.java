package dev.homeward.ingest.internal.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.within;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GraphFileTest {
    @Test
    void anEdgeArrivesWithTheLaterOfItsPoses() throws IOException {
        assertThat(story(edges("0 3", "3 2", "0 1", "2 0", "1 2")))
                .containsExactly(
                        "pose 0", "odometry 0 1", "odometry 1 2", "closure 2 0", "odometry 3 2", "closure 0 3");
    }

    @Test
    void idsAreNeighboursWhenNoPoseLiesBetweenThem() throws IOException {
        assertThat(story(edges("10 20", "20 35", "10 35")))
                .containsExactly("pose 10", "odometry 10 20", "odometry 20 35", "closure 10 35");
    }

    @Test
    void aPoseWithoutOdometryIsDeclaredAndThenTiedByItsClosure() throws IOException {
        assertThat(story(edges("0 1", "0 2", "3 4", "1 4")))
                .containsExactly(
                        "pose 0", "odometry 0 1", "pose 2", "closure 0 2", "pose 3", "odometry 3 4", "closure 1 4");
    }

    @Test
    void aRepeatedEdgeLineMakesADistinctEvent() throws IOException {
        List<Event> events = ReadFile.of(edges("0 1", "0 1", "1 2", "0 1")).events();

        assertThat(events).hasSize(5).doesNotHaveDuplicates();
    }

    @Test
    void verticesPlaceTheFirstPoseAndFixedOnes() throws IOException {
        ReadFile file = ReadFile.of(
                "FIX 0 2\n" + edges("0 1", "1 2") + "VERTEX_SE2 0 5 6 1\nVERTEX_SE2 1 0 0 0\nVERTEX_SE2 2 7 8 0");

        assertThat(file.events())
                .filteredOn(Event.Pose.class::isInstance)
                .containsExactly(
                        new Event.Pose("robot", 0, new Pose2(5, 6, 1), true),
                        new Event.Pose("robot", 2, new Pose2(7, 8, 0), true));
        assertThat(file.warnings()).isEmpty();
    }

    @Test
    void fixingOnlyALaterPoseWarnsThatTheLowestIsHeldToo() throws IOException {
        ReadFile file = ReadFile.of(edges("0 1") + "VERTEX_SE2 1 1 0 0\nFIX 1");

        assertThat(file.warnings()).singleElement().asString().contains("lowest pose is held still");
    }

    @Test
    void g2oInformationIsTurnedOutOfTheMeasurementsFrameAndToroInformationIsNot() throws IOException {
        Covariance g2o = covariance("EDGE_SE2 0 1 1 0 1.5707963267948966 100 0 0 4 0 25");
        Covariance toro = covariance("EDGE2 0 1 1 0 1.5707963267948966 100 0 4 25 0 0");

        assertThat(new double[] {g2o.xx(), g2o.yy(), g2o.tt(), toro.xx(), toro.yy(), toro.tt()})
                .containsExactly(new double[] {0.25, 0.01, 0.04, 0.01, 0.25, 0.04}, within(1e-15));
    }

    @Test
    void aFullInformationMatrixIsInverted() throws IOException {
        Covariance c = covariance("EDGE2 0 1 1 0 0 2 -1 2 2 0 -1");

        assertThat(new double[] {c.xx(), c.xy(), c.xt(), c.yy(), c.yt(), c.tt()})
                .containsExactly(new double[] {0.75, 0.5, 0.25, 1, 0.5, 0.75}, within(1e-14));
    }

    @Test
    void anAxisWithoutInformationIsUnknown() throws IOException {
        assertThat(covariance("EDGE_SE2 0 1 1 0 0.3 4 0 0 4 0 0").tt()).isEqualTo(Double.MAX_VALUE);
        assertThat(covariance("EDGE_SE2 0 1 1 0 0 4 0 0 4.9e-324 0 1").yy()).isEqualTo(Double.MAX_VALUE);
        assertThat(covariance("EDGE_SE2 0 1 1 0 0.3 0 0 0 4 0 1").xx()).isGreaterThan(1e8);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
                    EDGE_SE2 1 2 1 0 0 50 0 50 100 0 0   | it looks like TORO's order
                    EDGE2 1 2 1 0 0 50 0 0 50 0 100      | it looks like g2o's order
                    EDGE_SE2 1 2 1 0 0 -1 0 0 1 0 1      | not positive definite
                    EDGE_SE2 1 2 1 0 0                   | has no information matrix
                    EDGE_SE2 1 2 1 0 0 1 0               | needs 11 values
                    EDGE_SE2 1 2 nan 0 0 1 0 0 1 0 1     | 'dx' must be a finite number
                    EDGE_SE2 1 2 0.5 0 0 1,000 0 0 1 0 1 | no thousands separators
                    EDGE_SE2 1 1,000 1 0 0 1 0 0 1 0 1   | a pose id must be a whole number
                    EDGE_SE2 1 1 1 0 0 1 0 0 1 0 1       | 'from' and 'to' are both 1
                    EDGE_SE2,1,2,1,0,0,1,0,0,1,0,1       | with spaces between them
                    EDGE_S                               | may be cut short
                    VERTEX_SE2 0 1 1 1                   | already has another vertex, on line 1
                    FIX 1                                | no vertex line says where it is
                    FIX 9                                | not in the graph
                    """)
    void aBadLineIsRefusedWithItsNumberAndTheLikelyCause(String line, String cause) throws IOException {
        ReadFile file = ReadFile.of("VERTEX_SE2 0 0 0 0\n" + line + "\n" + edges("0 1"));

        assertThat(file.complaints())
                .singleElement()
                .asString()
                .startsWith("2: ")
                .contains(cause);
        assertThat(file.events()).hasSize(2);
    }

    @Test
    void otherKindsOfLineGetOneWarningEach() throws IOException {
        ReadFile file = ReadFile.of(edges("0 1") + "EQUIV 0 1\nVERTEX_XY 7 1 1\nEQUIV 1 0");

        assertThat(file.refusals()).isEmpty();
        assertThat(file.warnings())
                .satisfiesExactly(
                        warning -> assertThat(warning).startsWith("skipped 2 EQUIV lines"),
                        warning -> assertThat(warning).startsWith("skipped 1 VERTEX_XY line:"));
    }

    @Test
    void aGraphIn3dIsRefusedAsSuch() {
        assertThatIOException()
                .isThrownBy(() -> ReadFile.of(edges("0 1") + "VERTEX_SE3:QUAT 0 0 0 0 0 0 0 1"))
                .withMessageContaining("3D graph (VERTEX_SE3:QUAT on line 2)");
    }

    @Test
    void aGraphOfLandmarksAloneIsRefusedAsAWhole() {
        assertThatIOException().isThrownBy(() -> ReadFile.of("VERTEX_XY 0 1 1")).withMessageContaining("no 2D poses");
    }

    private static String edges(String... pairs) {
        return "EDGE_SE2 " + String.join(" 1 0 0 1 0 0 1 0 1\nEDGE_SE2 ", pairs) + " 1 0 0 1 0 0 1 0 1\n";
    }

    private static Covariance covariance(String edge) throws IOException {
        return ((Event.Odometry) ReadFile.of(edge).events().get(1)).covariance();
    }

    private static List<String> story(String graph) throws IOException {
        return ReadFile.of(graph).events().stream().map(GraphFileTest::tell).toList();
    }

    private static String tell(Event event) {
        if (event instanceof Event.Odometry odometry) {
            return "odometry " + odometry.from() + " " + odometry.to();
        }
        if (event instanceof Event.Closure closure) {
            return "closure " + closure.from().id() + " " + closure.to().id();
        }
        return "pose " + ((Event.Pose) event).id().id();
    }
}
