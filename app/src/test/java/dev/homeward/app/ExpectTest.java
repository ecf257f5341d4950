package dev.homeward.app;

import static dev.homeward.app.Events.distance;
import static dev.homeward.app.Events.step;
import static dev.homeward.app.Run.homeward;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Element;

class ExpectTest {
    private static final String ROBOT = "<r>";

    @TempDir
    Path folder;

    private Path input;
    private Path expected;

    @BeforeEach
    void replayOnce() throws IOException {
        input = events(1.2);
        expected = Run.output(folder, 3, "replay", input);
    }

    @Test
    void theSameRunAgreesThoughItRejectsInput() {
        assertThat(homeward("replay", input, "--expect", expected).exitsWith(0).out())
                .contains("Agrees with");
    }

    @Test
    void aDifferenceNamesTheFirstBatchAndTheWorstPose() throws IOException {
        Run run = homeward("replay", events(1.3), "--expect", expected).exitsWith(1);

        assertThat(run.out())
                .containsPattern("first difference +batch 2 of map '<r>'")
                .containsPattern("final poses +2 differences; worst: pose [23] of '<r>' is off by 0.05 m");
    }

    @Test
    void posesWithinTheToleranceAgree() throws IOException {
        Path moved = events(1.3);

        homeward("replay", moved, "--expect", expected, "--position-tolerance", 0.06, "--iteration-tolerance", 2)
                .exitsWith(0);
        homeward("replay", moved, "--expect", expected, "--position-tolerance", 0.04, "--iteration-tolerance", 2)
                .exitsWith(1);
    }

    @Test
    void aPoseThatOnlyOneRunRepublishesIsHeldAgainstItsLastPlace() throws IOException {
        String[] path = {step(ROBOT, 0), step(ROBOT, 1), "", step(ROBOT, 2)};
        path[2] = distance(ROBOT, 1, 0, 1.0019);
        Path under = Run.output(folder, 0, "replay", Events.file(folder, path));
        path[2] = distance(ROBOT, 1, 0, 1.0021);

        homeward("replay", Events.file(folder, path), "--expect", under, "--position-tolerance", 2e-4)
                .exitsWith(0);
    }

    @Test
    void iterationCountsAreCompared() throws IOException {
        edit("updates.jsonl", "\"iterations\":0", "\"iterations\":2");

        assertDiffersUnless("--iteration-tolerance", 2, "iterations .* batch 1 of map '<r>' took 0, not 2");
    }

    @Test
    void divergencesAreCompared() throws IOException {
        edit("updates.jsonl", "converged", "diverged");

        assertDiffersUnless("--divergence-tolerance", 1, "batch 1 of map '<r>' no longer diverges");
    }

    @Test
    void rejectionsAreCompared() throws IOException {
        edit("rejected.jsonl", ".*\n", "");

        assertDiffersUnless("--rejection-tolerance", 1, "line 5 is newly rejected");
    }

    @Test
    void headingsAreComparedOnTheCircle() throws IOException {
        edit("poses.csv", ",0.0\n", ",6.2831\n");

        assertDiffersUnless("--angle-tolerance", 1e-4, "pose 0 of '<r>' is off by 0 m and 0.0000853 rad");
    }

    @Test
    void aPoseOrABatchThatOneRunLacksIsADifference() throws IOException {
        edit("poses.csv", "(?m)^.*,3,.*\n", "");
        edit("updates.jsonl", ".*\"seq\":3.*\n", "");

        assertThat(homeward("replay", input, "--expect", expected).exitsWith(1).out())
                .contains("pose 3 of '<r>' is new", "batch 3 of map '<r>' is new");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
                    "id":1,  | "id":1,"final":true,                            | pose 1 of '<r>' is no longer final
                    "id":1,  | "id":1,"cov":[1,0,0,1,0,1],                     | that of pose 1 of '<r>' in batch 1 is missing
                    "seq":1, | "seq":1,"untied":["b"],                         | 'b' is no longer untied in batch 1
                    "seq":1, | "seq":1,"landmarks":[{"landmark":"t","x":1}],   | landmark 't' of map '<r>' in batch 1 is missing
                    """)
    void whatVersionTwoAddsIsComparedOnlyWithAFolderOfThatVersion(String before, String after, String difference)
            throws IOException {
        edit("updates.jsonl", before, after);

        assertThat(homeward("replay", input, "--expect", expected).exitsWith(1).out())
                .contains(difference);
        edit("summary.json", "\"version\": 3", "\"version\": 1");
        homeward("replay", input, "--expect", expected).exitsWith(0);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
                    "id":1,  | "id":1,"frame":2,                                     | pose 1 of '<r>' is in frame 0, not 2
                    "seq":1, | "seq":1,"frames":[{"frame":3,"x":1,"y":0,"theta":0}], | frame 3 in batch 1 of map '<r>' is missing
                    """)
    void framesAreComparedOnlyWithAFolderThatCanHoldThem(String before, String after, String difference)
            throws IOException {
        edit("updates.jsonl", before, after);

        assertThat(homeward("replay", input, "--expect", expected).exitsWith(1).out())
                .contains(difference);
        edit("summary.json", "\"version\": 3", "\"version\": 2");
        homeward("replay", input, "--expect", expected).exitsWith(0);
    }

    @Test
    void theJUnitReportHasAFailureForEachCheckThatFailed() throws Exception {
        Path report = folder.resolve("reports/replay.xml");
        edit("updates.jsonl", "converged", "diverged");

        homeward("replay", input, "--expect", expected, "--junit", report).exitsWith(1);

        Element suite = DocumentBuilderFactory.newDefaultInstance()
                .newDocumentBuilder()
                .parse(report.toFile())
                .getDocumentElement();
        assertThat(suite.getAttribute("failures")).isEqualTo("1");
        assertThat(suite.getAttribute("tests")).isEqualTo("22");
        assertThat(suite.getElementsByTagName("failure").item(0).getTextContent())
                .contains("batch 1 of map '<r>'");
    }

    @Test
    void whatCannotBeComparedIsNeitherAgreementNorDifference() throws IOException {
        homeward("replay", input, "--expect", folder).failsWith("a folder that 'replay --out' wrote");
        homeward("replay", input, "--expect", expected, "--out", expected).failsWith("would overwrite");
        edit("updates.jsonl", "\"seq\":2", "\"seq\"");
        homeward("replay", input, "--expect", expected).failsWith("updates.jsonl is damaged at line 2");
        edit("summary.json", "\"version\": 3", "\"version\": 4");
        homeward("replay", input, "--expect", expected).failsWith("format version 4");
    }

    private void assertDiffersUnless(String tolerance, Number value, String pattern) {
        assertThat(homeward("replay", input, "--expect", expected).exitsWith(1).out())
                .containsPattern(pattern);
        homeward("replay", input, "--expect", expected, tolerance, value).exitsWith(0);
    }

    private Path events(double measuredMetres) throws IOException {
        return Events.file(
                folder, step(ROBOT, 0), step(ROBOT, 1), distance(ROBOT, 2, 1, measuredMetres), step(ROBOT, 2), "{}");
    }

    private void edit(String name, String pattern, String replacement) throws IOException {
        Path file = expected.resolve(name);
        Files.writeString(file, Files.readString(file).replaceFirst(pattern, replacement));
    }
}
