package dev.homeward.publisher.internal.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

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
import dev.homeward.solver.Update;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.CalibrationNews;
import dev.homeward.solver.internal.FindingNews;
import dev.homeward.solver.internal.FrameNews;
import dev.homeward.solver.internal.Gap;
import dev.homeward.solver.internal.MapStats;
import dev.homeward.solver.internal.MapView;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the files make of frames and surveys. A robot has driven along x, with pose n at n metres. */
class FramesInFilesTest {
    private static final Pose2 TO_THE_NORTH = new Pose2(100, 200, Math.PI / 2);
    private static final Marginal ALONG_X = new Marginal(4, 0.5, 0.25, 1, 0.125, 2);
    private static final OptionalDouble NO_HEADING = OptionalDouble.empty();

    @TempDir
    Path folder;

    @AutoClose
    private final Archive archive = new Archive();

    private final List<Gap> gaps = new ArrayList<>();
    private long seq;

    @Test
    void finalPosesTakeTheNewestMotionOfTheirOwnFrameAndAllOthersStay() throws IOException {
        drive(5);
        retire(0, 0);
        retire(1, 1);
        move(Map.of(0, new Pose2(7, 7, 1)));
        move(Map.of(0, TO_THE_NORTH, 2, new Pose2(0, 50, 0)));
        retire(2, 0);
        retire(3, 2);

        write();

        assertRow("poses.csv", "m,r,0,,", 100, 200, Math.PI / 2);
        assertRow("poses.csv", "m,r,1,,", 1, 0, 0);
        assertRow("poses.csv", "m,r,2,,", 100, 202, Math.PI / 2);
        assertRow("poses.csv", "m,r,3,,", 3, 50, 0);
        assertRow("poses.csv", "m,r,4,,", 4, 0, 0);
        assertRow("live.csv", "m,r,2,,", 2, 0, 0);
        assertRow("covariances.csv", "m,r,1,", 4, 0.5, 0.25, 1, 0.125, 2);
        assertRow("covariances.csv", "m,r,2,", 1, -0.5, -0.125, 4, 0.25, 2);
        assertRow("m.g2o", "VERTEX_SE2 2 ", 100, 202, Math.PI / 2);
        assertThat(folder.resolve("m.g2o")).content().doesNotContain("FIX");
        assertThat(folder.resolve("r.tum")).content().contains(" 100.0 202.0 ");
    }

    @Test
    void aFirstPoseThatRetiredInAFrameThatStaysStillHoldsTheMap() throws IOException {
        drive(2);
        retire(0, 0);
        move(Map.of(1, TO_THE_NORTH));

        write();

        assertThat(folder.resolve("m.g2o")).content().contains("FIX 0\n");
    }

    @Test
    void aFinalPoseThatIsPublishedAgainIsInThePresentFrame() throws IOException {
        drive(1);
        retire(0, 0);
        move(Map.of(0, TO_THE_NORTH));
        add(new FullUpdate(update(List.of(pose(0)))), List.of(), List.of(), FrameNews.EMPTY);

        write();

        assertRow("poses.csv", "m,r,0,,", 0, 0, 0);
    }

    @Test
    void aCheckpointBringsTheMotionsThatCameBeforeIt() throws IOException {
        var node = new MapView.Node(pose(2), Pose2.ORIGIN, false, true, true, false, null);
        archive.resume(new MapView(
                "m",
                ++seq,
                List.of(node),
                List.of(),
                List.of(),
                List.of(),
                List.of(),
                new TreeMap<>(Map.of(3, TO_THE_NORTH))));
        retire(2, 3);

        write();

        assertRow("poses.csv", "m,r,2,,", 100, 202, Math.PI / 2);
    }

    @Test
    void aRobotThatComesBackFromARetiredPoseStartsAStretch() throws IOException {
        drive(1);
        retire(0, 0);
        gaps.add(new Gap("r", 0, 1));
        Event back = new Event.Odometry("r", 0, 1, new Pose2(1, 0, 0), Covariance.ofSigmas(1, 1, 1));

        add(new FullUpdate(update(List.of(pose(1)))), List.of(back), List.of(pose(1)), FrameNews.EMPTY);

        assertThat(archive.newest("m").tracks().iterator().next().byAge())
                .hasSize(2)
                .allMatch(pose -> pose.predecessor() == null);
    }

    @Test
    void onlyTheSurveyInForceIsWrittenAsAFixOrAPrior() throws IOException {
        drive(1);
        Covariance half = Covariance.ofSigmas(0.5, 0.5, 0.25);
        List<Event> surveys = List.of(
                new Event.Landmark("point", 9, 9, NO_HEADING, true),
                new Event.Survey("point", 3, 8, NO_HEADING, half, 1),
                new Event.Survey("marker", 4, 5, OptionalDouble.of(0), half, 0),
                Event.Survey.ofPoint("turning", 6, 7, 1),
                Event.Survey.ofPoint("exact", 9, 9, 1),
                new Event.Survey("exact", 1, 2, NO_HEADING, null, 1));
        List<LandmarkEstimate> landmarks = List.of(
                new LandmarkEstimate("point", 3, 8, NO_HEADING, Optional.empty()),
                new LandmarkEstimate("marker", 4, 5, OptionalDouble.of(0), Optional.empty()),
                new LandmarkEstimate("turning", 6, 7, OptionalDouble.of(1), Optional.empty()),
                new LandmarkEstimate("exact", 1, 2, NO_HEADING, Optional.empty()));
        add(
                new FullUpdate(update(List.of()), Set.of(), Map.of(), landmarks, List.of()),
                surveys,
                List.of(),
                FrameNews.EMPTY);

        write();

        assertThat(Files.readAllLines(folder.resolve("m.g2o")))
                .filteredOn(line -> !line.startsWith("VERTEX") && !line.equals("FIX 0"))
                .containsExactly(
                        "FIX 4",
                        "EDGE_PRIOR_XY 1 3.0 8.0 4.0 0.0 4.0",
                        "EDGE_PRIOR_SE2 2 4.0 5.0 0.0 4.0 0.0 0.0 4.0 0.0 16.0",
                        "EDGE_PRIOR_SE2_XY 3 6.0 7.0 1.0 0.0 1.0");
        assertThat(folder.resolve("map.svg"))
                .content()
                .contains(">surveyed landmark<")
                .doesNotContain(">landmark<");
    }

    private void drive(int poses) throws IOException {
        List<PoseEstimate> all =
                IntStream.range(0, poses).mapToObj(FramesInFilesTest::pose).toList();
        add(new FullUpdate(update(all)), List.of(), all, FrameNews.EMPTY);
    }

    private void retire(int id, int frame) throws IOException {
        PoseId pose = new PoseId("r", id);
        add(
                new FullUpdate(update(List.of(pose(id))), Set.of(pose), Map.of(pose, ALONG_X), List.of(), List.of()),
                List.of(),
                List.of(),
                new FrameNews(frame == 0 ? Map.of() : Map.of(pose, frame), new TreeMap<>()));
    }

    private void move(Map<Integer, Pose2> motions) throws IOException {
        add(new FullUpdate(update(List.of())), List.of(), List.of(), new FrameNews(Map.of(), new TreeMap<>(motions)));
    }

    private void add(FullUpdate full, List<Event> applied, List<PoseEstimate> created, FrameNews frames)
            throws IOException {
        MapStats stats = new MapStats(1, 1, 0, 0, 0, 0, 0, 0, 0, 0);
        archive.add(new BatchReport(
                full,
                List.of(),
                1,
                0,
                applied,
                List.of(),
                gaps,
                List.of(),
                created,
                List.of(),
                0,
                stats,
                false,
                frames,
                FindingNews.NONE,
                CalibrationNews.NONE));
    }

    private Update update(List<PoseEstimate> poses) {
        seq++;
        return new Update("m", seq, seq, Update.Scope.MAP, Update.Status.CONVERGED, 1, 0, poses);
    }

    private void write() throws IOException {
        archive.newest("m").end();
        try (StagedFolder staged = StagedFolder.of(folder);
                OutputFolder out = new OutputFolder(staged, true, List.of())) {
            out.finish(archive, null, new Summary(), warning -> {}, json -> {});
            staged.commit();
        }
    }

    private void assertRow(String file, String start, double... numbers) throws IOException {
        String row = Files.readAllLines(folder.resolve(file)).stream()
                .filter(line -> line.startsWith(start))
                .findFirst()
                .orElseThrow();
        assertThat(Arrays.stream(row.substring(start.length()).split("[, ]"))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .as(row)
                .containsExactly(numbers, within(1e-12));
    }

    private static PoseEstimate pose(int id) {
        return new PoseEstimate("r", id, OptionalDouble.empty(), id, 0, 0);
    }
}
