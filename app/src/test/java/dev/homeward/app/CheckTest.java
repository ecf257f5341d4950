package dev.homeward.app;

import static dev.homeward.app.Run.homeward;
import static dev.homeward.app.Run.simulate;
import static dev.homeward.app.Run.summary;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckTest {
    @TempDir
    Path folder;

    private Path suite;
    private Path junit;

    @BeforeEach
    void makeThreeCases() throws IOException {
        suite = Files.createDirectory(folder.resolve("suite"));
        junit = folder.resolve("report.xml");
        simulate(suite, "paper v1.2");
        simulate(suite, "mop", "--scenario", "cleaning", "--poses", 100, "--wrong-homing", 0.1);
        Files.write(
                suite.resolve("loop.txt"), List.of("EDGE_SE2 0 1 1 0 0 1 0 0 1 0 1", "EDGE_SE2 0 1 2 0 0 1 0 0 1 0 1"));
        Files.writeString(suite.resolve("README.md"), Events.step("r", 0));
        assertThat(homeward("check", suite, "--renew").exitsWith(0).out()).contains("3 cases: 3 new");
    }

    @Test
    void eachInputIsACaseWithOneRowAndOneTest() throws Exception {
        Map<Path, String> before = Run.contents(suite);

        Run run = homeward("check", suite, "--junit", junit).exitsWith(0);

        assertThat(run.out())
                .containsPattern("loop +agrees +2 +-\\Rmop +agrees +100 +\\d\\.\\d{4} m\\Rpaper v1.2 +agrees +30 ")
                .contains("3 cases: 3 agree");
        assertThat(run.err()).isEmpty();
        assertThat(Report.read(junit).cases())
                .isEqualTo(Map.of("loop", "passed", "mop", "passed", "paper v1.2", "passed"));
        assertThat(Run.contents(suite)).isEqualTo(before);
        homeward("replay", suite.resolve("mop.jsonl"), "--expect", suite.resolve("mop"))
                .exitsWith(0);
    }

    @Test
    void theOutputIsTheSameHoweverManyRunSideBySide() {
        assertThat(homeward("check", suite, "--gamma", 2, "--jobs", 3)
                        .exitsWith(1)
                        .out())
                .isEqualTo(homeward("check", suite, "--gamma", 2, "--jobs", 1).out());
    }

    @Test
    void aCaseThatCannotRunOutranksADifferenceAndStopsNoOther() throws Exception {
        Files.writeString(suite.resolve("loop.txt"), "EDGE_SE2 0 1 1 0 0 1 0 0 1 0 1");
        Files.writeString(suite.resolve("mop.jsonl"), "");

        Run run = homeward("check", suite, "--junit", junit).exitsWith(2);

        assertThat(run.out()).contains("3 cases: 1 agrees, 1 differs, 1 could not run");
        Map<String, String> cases = Report.read(junit).cases();
        assertThat(cases.get("loop")).startsWith("failure: the input ends before");
        assertThat(cases.get("mop")).startsWith("error: ").contains("mop.jsonl", "empty");
        assertThat(cases.get("paper v1.2")).isEqualTo("passed");
    }

    @Test
    void noCaseIsLostWithoutAWord() throws Exception {
        Files.move(suite.resolve("mop.jsonl"), suite.resolve("renamed.jsonl"));
        Files.copy(suite.resolve("loop.txt"), suite.resolve("loop.g2o"));
        Files.writeString(suite.resolve("papr.truth.csv"), "id,x,y");

        Run run = homeward("check", suite, "--junit", junit).exitsWith(2);

        Map<String, String> cases = Report.read(junit).cases();
        assertThat(cases.get("mop")).contains("no input mop.*");
        assertThat(cases.get("renamed")).contains("no expected result", "--renew");
        assertThat(cases.get("loop")).contains("2 inputs");
        assertThat(run.err()).contains("papr.truth.csv is no part of a case");
        homeward("check", Files.createDirectory(folder.resolve("none"))).failsWith("holds no case");
    }

    @Test
    void aCaseThatTestsLessThanItSeemsToSaysSo() throws IOException {
        Files.writeString(suite.resolve("mop.truth.csv"), "id,x,y\n0,0,0");
        Files.write(suite.resolve("typo.jsonl"), List.of(Events.step("r", 0), "{\"type\":\"odomtry\"}"));

        assertThat(homeward("check", suite, "--renew").exitsWith(0).out())
                .containsPattern("typo +new +2 +- +\\(1 input rejected\\)");
        assertThat(homeward("check", suite, "--max-error", 100).exitsWith(0).out())
                .containsPattern("mop +agrees +100 +0.0000 m +\\(a truth for only 1 pose\\)");
    }

    @Test
    void renewingShowsWhatChangesAndOtherwiseChangesNoByte() throws IOException {
        Map<Path, String> before = Run.contents(suite);

        assertThat(homeward("check", suite, "--renew").exitsWith(0).out()).contains("3 agree");
        assertThat(Run.contents(suite)).isEqualTo(before);

        assertThat(homeward("check", suite, "--renew", "--robust").exitsWith(0).out())
                .containsPattern("mop +renewed .* --robust is true, and was false")
                .containsPattern("final error .* better by");
        homeward("check", suite, "--robust").exitsWith(0);
        homeward("check", suite).exitsWith(1);
    }

    @Test
    void whatIsBrokenOrTooFarOffIsNotRenewed() throws IOException {
        Files.writeString(suite.resolve("loop.txt"), "{\"type\":\"recording\",\"version\":3}\n" + Events.step("r", 0));
        Map<Path, String> before = Run.contents(suite);

        Run run = homeward("check", suite, "--renew", "--gamma", 2, "--max-error", 0.001)
                .exitsWith(2);

        assertThat(run.out())
                .containsPattern("loop +error .* cut short after line 2")
                .containsPattern("mop +differs .* not renewed");
        assertThat(Run.contents(suite)).isEqualTo(before);
        Run.withEnvironment(Map.of("HOMEWARD_RENEW", "true"), "check", suite).failsWith("HOMEWARD_RENEW");
    }

    @Test
    void accuracyNeedsATruthForEachCaseAndALimitForOne() throws IOException {
        assertThat(homeward("check", suite, "--compare", "accuracy")
                        .exitsWith(2)
                        .out())
                .containsPattern("loop +error .* no truth");
        homeward("check", suite, "--max-error", 100).exitsWith(0);
        homeward("check", suite, "--max-error", 0.001).exitsWith(1);

        Files.delete(suite.resolve("mop.truth.csv"));
        Files.delete(suite.resolve("paper v1.2.truth.csv"));
        homeward("check", suite, "--max-error", 100).failsWith("no case has");
    }

    @Test
    void theNewResultsCanBeKeptButNotOverTheExpectedOnes() throws IOException {
        homeward("check", suite, "--gamma", 2, "--out", folder.resolve("new")).exitsWith(1);

        assertThat(summary(folder.resolve("new/mop")).at("/settings/gamma").asDouble())
                .isEqualTo(2);
        homeward("check", suite, "--out", suite).failsWith("--renew");
    }

    @Test
    void aFolderOrSeveralFilesPointToCheck() {
        homeward("replay", suite).failsWith("homeward check");
        homeward("replay", suite, "--expect", suite).failsWith("homeward check");
        homeward("replay", suite.resolve("mop.jsonl"), suite.resolve("loop.txt"))
                .failsWith("homeward check");
        homeward("check", suite.resolve("mop.jsonl")).failsWith("replay --expect");
    }
}
