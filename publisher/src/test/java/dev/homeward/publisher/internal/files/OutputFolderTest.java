package dev.homeward.publisher.internal.files;

import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.publisher.internal.archive.Archive;
import dev.homeward.publisher.internal.disk.StagedFolder;
import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.FullUpdate;
import dev.homeward.solver.LandmarkEstimate;
import dev.homeward.solver.Marginal;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.Reading;
import dev.homeward.solver.Update;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.CalibrationNews;
import dev.homeward.solver.internal.FindingNews;
import dev.homeward.solver.internal.FrameNews;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.MapStats;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A robot drives 2 m from an assumed origin, and a prior moves it far away and turns it to the north. */
class OutputFolderTest {
    private static final Covariance UNIT = Covariance.ofSigmas(1, 1, 1);
    private static final PoseId LAST = new PoseId("r", 1);
    private static final List<Event> EVENTS = List.of(
            new Event.Odometry("r", 0, 1, new Pose2(2, 0, 0), UNIT),
            Event.Prior.ofPosition("r", 1, 5000, 7002, 0.5),
            Event.Prior.ofHeading("r", 0, 0, 0.5),
            Event.OffsetSighting.ofPoint("r", 1, "=tree", 1, 0, 0.5),
            new Event.Sighting("r", 0, "=tree", new Reading(0, 0.25), null),
            new Event.Sighting("r", 0, "=tree", new Reading(0, 0.25), new Reading(4, 0.5)),
            new Event.Sighting("r", 0, "far", null, new Reading(9, 1)),
            new Event.Landmark("<tag>", 5001, 7000, OptionalDouble.of(1), true),
            new Event.OffsetSighting("r", 0, "<tag>", new Pose2(0, -1, 0), UNIT),
            new Event.Keep(LAST));
    private static final List<LandmarkEstimate> LANDMARKS = List.of(
            new LandmarkEstimate("=tree", 5000, 7003, OptionalDouble.empty(), Optional.empty()),
            new LandmarkEstimate("<tag>", 5001, 7000, OptionalDouble.of(1), Optional.empty()),
            new LandmarkEstimate("=tree~2", 5009, 7009, OptionalDouble.empty(), Optional.empty()));
    private static final List<Link> DISCOUNTED = List.of(
            new Link(Link.Kind.ODOMETRY, new PoseId("r", 0), LAST, 0.1),
            new Link(Link.Kind.SIGHTING, LAST, new Link.ToLandmark("=tree"), 0.1),
            new Link(Link.Kind.PRIOR, LAST, new Link.ToPlace(30, 40), 0.1),
            new Link(Link.Kind.PRIOR, LAST, new Link.ToFrame(), 0.1));

    @TempDir
    Path folder;

    @BeforeEach
    void write() throws IOException {
        List<PoseEstimate> poses = List.of(pose(0, 5000, 7000, Math.PI / 2), pose(1, 5000, 7002, Math.PI / 2));
        FullUpdate full = new FullUpdate(
                new Update("m", 1, 9, Update.Scope.MAP, Update.Status.CONVERGED, 1, 0, poses),
                Set.of(),
                Map.of(LAST, new Marginal(0.04, 0, 0, 0.01, 0, 1)),
                LANDMARKS,
                List.of());
        List<PoseEstimate> deadReckoned = List.of(pose(0, 0, 0, 0), pose(1, 2, 0, 0));
        MapStats stats = new MapStats(1, 2, 9, 0, 0, 0, 1, 3, 0, 0);
        try (Archive archive = new Archive();
                StagedFolder staged = StagedFolder.of(folder);
                OutputFolder out = new OutputFolder(staged, true, List.of())) {
            archive.add(new BatchReport(
                    full,
                    List.of(),
                    9,
                    0,
                    EVENTS,
                    List.of(),
                    List.of(),
                    List.of(),
                    deadReckoned,
                    List.of(),
                    0,
                    stats,
                    false,
                    FrameNews.EMPTY,
                    FindingNews.NONE,
                    CalibrationNews.NONE));
            archive.newest("m").landmarks().dropWithdrawn(Set.of("=tree", "<tag>"));
            archive.newest("m").end();
            for (Link link : DISCOUNTED) {
                archive.newest("m").addDiscounted(link);
            }
            out.discounted("m", DISCOUNTED);
            out.finish(archive, null, new Summary(), warning -> {}, json -> {});
            staged.commit();
        }
    }

    @Test
    void theTablesHoldWhatWasPublishedAndNamesStayText() throws IOException {
        assertThat(lines("landmarks.csv"))
                .containsExactly(
                        "map,landmark,x,y,theta", "m,\"'=tree\",5000.0,7003.0,", "m,\"<tag>\",5001.0,7000.0,1.0");
        assertThat(lines("covariances.csv"))
                .containsExactly("map,robot,id,xx,xy,xt,yy,yt,tt", "m,r,1,0.04,0.0,0.0,0.01,0.0,1.0");
        assertThat(lines("discounted.csv"))
                .containsExactly(
                        "map,type,robot,from,to_robot,to,weight,landmark,x,y",
                        "m,odometry,r,0,r,1,0.1,,,",
                        "m,sighting,r,1,,,0.1,\"'=tree\",,",
                        "m,prior,r,1,,,0.1,,30.0,40.0",
                        "m,prior,r,1,,,0.1,,,");
    }

    @ParameterizedTest
    @ValueSource(strings = {"landmarks.csv", "map.svg"})
    void aLandmarkThatTheMapHasWithdrawnIsLeftOut(String file) {
        assertThat(folder.resolve(file)).content().contains("=tree").doesNotContain("~2");
    }

    @Test
    void theGraphHasWhatG2oCanExpressAndDoesNotFixAReleasedOrigin() throws IOException {
        assertThat(lines("m.g2o").stream().skip(2))
                .containsExactly(
                        "VERTEX_XY 2 5000.0 7003.0",
                        "VERTEX_SE2 3 5001.0 7000.0 1.0",
                        "FIX 3",
                        "EDGE_SE2 0 1 2.0 0.0 0.0 1.0 0.0 0.0 1.0 0.0 1.0",
                        "EDGE_SE2_XY 1 2 1.0 0.0 4.0 0.0 4.0",
                        "EDGE_SE2 0 3 0.0 -1.0 0.0 1.0 0.0 0.0 1.0 0.0 1.0",
                        "EDGE_BEARING_SE2_XY 0 2 0.0 16.0",
                        "EDGE_SE2_XY 0 2 4.0 0.0 4.0 0.0 1.0",
                        "EDGE_PRIOR_SE2_XY 1 5000.0 7002.0 4.0 0.0 4.0",
                        "EDGE_PRIOR_SE2 0 0.0 0.0 0.0 0.0 0.0 0.0 0.0 0.0 4.0");
    }

    @Test
    void thePictureDrawsOdometryFromTheCorrectedStartAndExplainsItsMarks() throws IOException {
        List<String> paths = lines("map.svg").stream()
                .filter(line -> line.matches("<path class=\"(odometry|corrected)\".*"))
                .map(line -> line.substring(line.indexOf(" d=")))
                .toList();

        assertThat(paths).containsExactly(paths.get(0), paths.get(0));
        assertThat(Files.readString(folder.resolve("map.svg")))
                .contains(
                        ">sighting<",
                        ">landmark<",
                        ">surveyed landmark<",
                        ">prior<",
                        ">kept pose<",
                        ">uncertainty at 3σ<")
                .contains("<ellipse", "&lt;tag&gt;", ">0.5 m<")
                .doesNotContain("<tag>", "class=\"fixed\"", "homing or closure");
    }

    private List<String> lines(String file) throws IOException {
        return Files.readAllLines(folder.resolve(file));
    }

    private static PoseEstimate pose(long id, double x, double y, double theta) {
        return new PoseEstimate("r", id, OptionalDouble.empty(), x, y, theta);
    }
}
