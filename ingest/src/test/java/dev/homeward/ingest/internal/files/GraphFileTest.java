package dev.homeward.ingest.internal.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.within;

import dev.homeward.ingest.internal.graph.Noise;
import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.Reading;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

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
                    EDGE_SE2_XY 1 7 1 1 1 2 1            | not positive definite in the order of EDGE_SE2_XY (xx xy yy)
                    EDGE_SE2_XY 1 tree 1 1 1 0 1         | a landmark id must be a whole number
                    EDGE_BEARING_SE2_XY 1 7 0.5 -1       | 'information' must not be negative
                    BR 1 7 0.5 2 0 0.1                   | 'bearing_sigma' must be positive
                    EDGE_PRIOR_SE2 1 5 5 1 0 1           | needs 10 values
                    EDGE_SE2_MAXMIX 0 1 1 0 0            | may be a constraint
                    RANGE 1 7 2.5 0.1                    | may be a constraint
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
        ReadFile file = ReadFile.of(edges("0 1") + "ROBOTLASER1 0 1\nPARAMS_SE2OFFSET 0 0 0 0\nROBOTLASER1 1 0");

        assertThat(file.refusals()).isEmpty();
        assertThat(file.warnings())
                .satisfiesExactly(
                        warning -> assertThat(warning).startsWith("skipped 2 ROBOTLASER1 lines"),
                        warning -> assertThat(warning).startsWith("skipped 1 PARAMS_SE2OFFSET line:"));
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

    @Test
    void sightingsFollowTheirPoseAndALandmarksIdIsNoPose() throws IOException {
        ReadFile file = ReadFile.of("""
                EDGE_SE2_XY 0 1 3 4 4 0 16
                VERTEX_XY 1 9 9
                EDGE_BEARING_SE2_XY 2 1 0.5 4
                BR 2 2 0.25 7 0.1 0.2
                """ + edges("0 2"));

        assertThat(file.events())
                .containsExactly(
                        new Event.Pose("robot", 0, Pose2.ORIGIN, false),
                        new Event.OffsetSighting(
                                "robot", 0, "1", new Pose2(3, 4, 0), Covariance.ofSigmas(0.5, 0.25, 1e15)),
                        new Event.Odometry("robot", 0, 2, new Pose2(1, 0, 0), Covariance.ofSigmas(1, 1, 1)),
                        new Event.Sighting("robot", 2, "1", new Reading(0.5, 0.5), null),
                        new Event.Sighting("robot", 2, "2", new Reading(0.25, 0.1), new Reading(7, 0.2)));
        assertThat(file.warnings()).isEmpty();
    }

    @Test
    void aRepeatedSightingOrPriorCountsTwice() throws IOException {
        String twice = "BR 1 7 0.25 7 0.1 0.2\nEDGE_PRIOR_SE2_XY 1 5 5 1 0 1\n".repeat(2);

        assertThat(ReadFile.of(twice + edges("0 1")).events()).hasSize(5).doesNotHaveDuplicates();
    }

    @Test
    void aPosePriorsInformationIsTurnedIntoTheMapsAxes() throws IOException {
        String priors = "EDGE_PRIOR_SE2 0 5 6 1.5707963267948966 100 0 0 4 0 25\nEDGE_PRIOR_SE2_XY 1 7 8 4 0 4\n";

        List<Event> events = ReadFile.of(priors + edges("0 1")).events();

        Covariance c = ((Event.Prior) events.get(1)).covariance();
        assertThat(new double[] {c.xx(), c.yy(), c.tt()})
                .containsExactly(new double[] {0.25, 0.01, 0.04}, within(1e-15));
        assertThat(events.get(2)).isEqualTo(Event.Prior.ofPosition("robot", 1, 7, 8, 0.5));
    }

    @Test
    void aGraphThatPriorsOrFixedLandmarksPlaceStartsWithOdometryUnlessItsFirstPoseIsFixed() throws IOException {
        String prior = "VERTEX_SE2 0 1 1 1\nEDGE_PRIOR_SE2_XY 0 5 5 1 0 1\n";

        assertThat(story(prior + edges("0 1"))).containsExactly("odometry 0 1", "Prior");
        assertThat(story(prior + edges("0 1") + "FIX 0")).containsExactly("pose 0", "Prior", "odometry 0 1");
        assertThat(story(prior + edges("1 2", "0 2")))
                .containsExactly("odometry 1 2", "pose 0", "Prior", "closure 0 2");
        assertThat(story(edges("0 1") + "VERTEX_XY 7 1 1\nVERTEX_XY 8 1 1\nFIX 8"))
                .containsExactly("Landmark", "odometry 0 1");
        assertThat(ReadFile.of(edges("0 1") + "VERTEX_XY 8 1 2\nFIX 8").refusals())
                .isEmpty();
        assertThat(ReadFile.of(prior).warnings()).singleElement().asString().contains("lowest pose is held");
    }

    @Test
    void aSwitchableEdgeIsAClosureEvenBetweenNeighbours() throws IOException {
        String graph = "VERTEX_SWITCH 3 1\nEDGE_SWITCH_PRIOR 3 1 1\nEDGE_SE2_SWITCHABLE 0 1 3 2 0 0 1 0 0 1 0 1\n";

        assertThat(story(graph)).containsExactly("pose 0", "pose 1", "closure 0 1");
        assertThat(ReadFile.of(graph + edges("0 1")).events())
                .endsWith(new Event.Closure("robot", 0, 1, new Pose2(2, 0, 0), Covariance.ofSigmas(1, 1, 1)));
    }

    @Test
    void equivalentPosesAreTiedUnlessAnEdgeSaysHowTheyLie() throws IOException {
        assertThat(ReadFile.of("EQUIV 0 2\n" + edges("0 1", "1 2")).events())
                .endsWith(new Event.Closure("robot", 0, 2, Pose2.ORIGIN, Covariance.ofSigmas(1e-4, 1e-4, 1e-4)));
        assertThat(story("EQUIV 0 2\nEQUIV 1 0\n" + edges("0 1", "1 2", "2 0")))
                .containsExactly("pose 0", "odometry 0 1", "odometry 1 2", "closure 2 0");
    }

    /** One noise in three forms, on a motion that turns: none is in the measurement's frame. */
    @ParameterizedTest
    @CsvSource({
        "INFORMATION, 1 2 0 5 1 2, 1 2 5",
        "SQRT_INFORMATION, 1 2 0 1 1 1, 1 2 1",
        "COVARIANCE, 9 -4 2 2 -1 1, 5 -2 1"
    })
    void noiseSaysWhatTheNumbersOfGtsamAndIsamAre(Noise noise, String ofMotion, String ofPoint) throws IOException {
        String graph =
                "ODOMETRY 0 1 1 0 2 " + ofMotion + "\nEDGE2 1 2 1 0 2 " + ofMotion + "\nLANDMARK 2 0 1 1 " + ofPoint;

        List<Event> events = ReadFile.of(graph, noise).events();

        Covariance c = ((Event.Odometry) events.get(1)).covariance();
        Covariance point = ((Event.OffsetSighting) events.get(3)).covariance();
        assertThat(new double[] {c.xx(), c.xy(), c.xt(), c.yy(), c.yt(), c.tt(), point.xx(), point.xy(), point.yy()})
                .containsExactly(new double[] {9, -4, 2, 2, -1, 1, 5, -2, 1}, within(1e-12));
        assertThat(((Event.Odometry) events.get(2)).covariance()).isEqualTo(c);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ODOMETRY 0 1 1 0 0 2 0 0 2 0 3", "LANDMARK 0 1 1 0 2 0 2", "EDGE2 0 1 1 0 0 2 0 0 2 0 3"})
    void anAmbiguousFileIsRefusedWithTheOptionThatSettlesIt(String line) {
        assertThatIOException().isThrownBy(() -> ReadFile.of(line)).withMessageContainingAll("line 1", "--noise");
    }

    @Test
    void anEdgeInTheOtherOrderAmongSoundOnesIsRejectedAlone() throws IOException {
        String graph = "EDGE2 0 1 1 0 0 2 0 2 3 0 0\nEDGE2 1 2 1 0 0 2 0 0 2 0 3";

        assertThat(ReadFile.of(graph).complaints()).singleElement().asString().contains("2: ", "give --noise");
        assertThat(ReadFile.of(graph, Noise.INFORMATION).complaints())
                .singleElement()
                .asString()
                .contains("1: ", "without --noise");
    }

    @Test
    void aPriorOnALandmarkIsASurveyAndPlacesTheGraph() throws IOException {
        String graph = "VERTEX_SE2 0 1 1 1\n" + edges("0 1") + "VERTEX_XY 8 1 1\nEDGE_PRIOR_XY 8 3 4 4 0 4\n";

        assertThat(story(graph)).containsExactly("Survey", "odometry 0 1");
        assertThat(ReadFile.of(graph).events()).startsWith(Event.Survey.ofPoint("8", 3, 4, 0.5));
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
        return event instanceof Event.Pose pose
                ? "pose " + pose.id().id()
                : event.getClass().getSimpleName();
    }
}
