package dev.homeward.app;

import static dev.homeward.app.Run.homeward;
import static dev.homeward.app.Run.output;
import static dev.homeward.app.Run.simulate;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whatever goes wrong, what was there stays whole, and nothing half written is left. */
class NothingIsDestroyedTest {
    private static final String HEADER = "{\"type\":\"recording\",\"version\":3}";
    private static final String END = "{\"type\":\"recording_end\"}";

    @TempDir
    Path folder;

    private Path work;
    private Path input;
    private Path out;
    private Map<Path, String> before;

    @BeforeEach
    void makeAResult() throws IOException {
        work = Files.createDirectory(folder.resolve("results"));
        input = simulate(work, "run", "--scenario", "cleaning", "--poses", 300);
        out = work.resolve("out");
        homeward("replay", simulate(work, "earlier"), "--out", out).exitsWith(0);
        before = Run.contents(work);
    }

    /** Runs Homeward as "$@" of a shell script, with its standard error in the file {@code err}. */
    private Process inShell(String script, Object... arguments) throws IOException {
        assumeTrue(Files.exists(Path.of("/dev/full")), "needs Linux's shell and devices");
        ProcessBuilder shell = new ProcessBuilder(
                "sh",
                "-c",
                script,
                "sh",
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:-UsePerfData",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName());
        Stream.of(arguments).map(String::valueOf).forEach(shell.command()::add);
        return shell.redirectError(folder.resolve("err").toFile()).start();
    }

    @Test
    void aWriteThatFailsNamesItsFile() throws Exception {
        assertThat(inShell("ulimit -f 40; exec \"$@\"", "replay", input, "--out", out)
                        .waitFor())
                .isEqualTo(2);
        assertThat(folder.resolve("err"))
                .content()
                .contains("cannot write " + out.resolve("updates.jsonl") + ": File too large");

        assertThat(inShell("ulimit -f 40; exec \"$@\"", "simulate", "--scenario", "site", "--out", input)
                        .waitFor())
                .isEqualTo(2);
        assertThat(folder.resolve("err")).content().contains("cannot write " + input + ": File too large");
        assertThat(Run.contents(work)).isEqualTo(before);
    }

    @Test
    void aFullStandardOutputIsAnError() throws Exception {
        for (Object[] command : List.of(new Object[] {"solve", input}, new Object[] {"simulate", "--out", "-"})) {
            assertThat(inShell("exec \"$@\" >/dev/full", command).waitFor()).isEqualTo(2);
            assertThat(folder.resolve("err")).content().containsOnlyOnce("cannot write standard output: No space left");
        }
    }

    @Test
    void aSignalInTheMiddleLeavesTheFolderAsItWasAndTheReportRed() throws Exception {
        Path junit = folder.resolve("report.xml");
        Path baseline = output(folder, 0, "replay", input);
        homeward("replay", input, "--expect", baseline, "--junit", junit).exitsWith(0);
        Process replay = inShell("exec \"$@\"", "replay", "-", "--out", out, "--expect", baseline, "--junit", junit);
        try {
            Files.copy(input, replay.getOutputStream());
            replay.getOutputStream().flush();
            await().atMost(Duration.ofSeconds(60))
                    .ignoreExceptions()
                    .until(() -> Run.contents(work).size() > before.size() + 2);
        } finally {
            replay.toHandle().destroy();
        }

        assertThat(replay.waitFor()).isEqualTo(143);
        assertThat(Run.contents(work)).isEqualTo(before);
        assertThat(Report.read(junit).cases().values()).containsExactly("error: the command did not finish");
    }

    @Test
    void anInputThatBreaksOffLeavesTheFolderAndReportsTheError() throws Exception {
        Path packed = folder.resolve("run.jsonl.gz");
        homeward("simulate", "--scenario", "cleaning", "--poses", 3000, "--out", packed)
                .exitsWith(0);
        Files.write(packed, Arrays.copyOf(Files.readAllBytes(packed), (int) Files.size(packed) / 2));
        Path junit = folder.resolve("report.xml");

        homeward("replay", packed, "--out", out).failsWith("cut short");
        homeward("replay", packed, "--out", work.resolve("new/out")).failsWith("cut short");
        homeward("replay", packed, "--expect", out, "--junit", junit).failsWith("cut short");

        assertThat(Run.contents(work)).isEqualTo(before);
        assertThat(Report.read(junit).cases().get("run")).startsWith("error: ").contains("cut short");
    }

    @Test
    void aMistypedOptionReachesTheReportAndAReportReplacesNoRecording() throws Exception {
        Path junit = folder.resolve("report.xml");

        homeward("check", work, "--junit", junit, "--windw", 3).failsWith("--windw");
        homeward("replay", "--expect", out, "--junit", input).failsWith("no report");

        assertThat(Report.read(junit).cases().get("run")).startsWith("error: ").contains("--windw");
        assertThat(Run.contents(work)).isEqualTo(before);
    }

    @Test
    void aNewResultReplacesAllOfTheOldOneAndNothingElse() throws IOException {
        Files.writeString(out.resolve("notes.txt"), "mine");
        Files.writeString(out.resolve("mine.tum"), "mine");
        Path link = Files.createSymbolicLink(folder.resolve("latest"), out);

        homeward("solve", input, "--out", link).exitsWith(0);

        Set<Path> files =
                new HashSet<>(Run.contents(output(folder, 0, "solve", input)).keySet());
        files.addAll(List.of(Path.of("notes.txt"), Path.of("mine.tum")));
        assertThat(Run.contents(out).keySet()).isEqualTo(files);
        assertThat(link).isSymbolicLink();
    }

    @Test
    void aUsersTableIsNotDeletedForHavingTheNameOfOneThatTheRunDoesNotWrite() throws IOException {
        homeward("replay", input, "--trace", "--out", out).exitsWith(0);
        homeward("solve", input, "--out", out).exitsWith(0);
        List<Path> tables =
                List.of(out.resolve("inputs.csv"), out.resolve("trace.csv"), out.resolve("multipliers.csv"));
        for (Path table : tables) {
            assertThat(table).doesNotExist();
            Files.writeString(table, "mine");
        }

        homeward("solve", input, "--out", out).exitsWith(0);

        assertThat(tables).allSatisfy(table -> assertThat(table).hasContent("mine"));
    }

    @Test
    void aFolderInTheWayOfOneFileStopsTheWholeSwap() throws IOException {
        Files.createDirectory(out.resolve("robot.tum"));
        before = Run.contents(work);

        homeward("replay", input, "--out", out).failsWith("robot.tum: it is a folder");

        assertThat(Run.contents(work)).isEqualTo(before);
    }

    @Test
    void aRecordingWithoutItsEndIsKnownToBeCut() throws Exception {
        Path whole = Events.file(folder, HEADER, Events.step("r", 0), Events.step("r", 1), END);
        Path cut = Events.file(folder, HEADER, Events.step("r", 0));
        Path baseline = output(folder, 0, "replay", whole);

        for (String command : List.of("solve", "replay")) {
            assertThat(homeward(command, cut).exitsWith(3).err()).contains("cut short after line 2");
        }
        homeward("replay", cut, "--expect", baseline).failsWith("cut short after line 2");
        homeward("replay", cut, "--expect", output(folder, 3, "replay", cut)).exitsWith(0);
        assertThat(homeward("replay", Events.file(folder, HEADER, Events.step("r", 0), HEADER, END))
                        .exitsWith(3)
                        .err())
                .contains("after line 2");
        homeward("replay", Events.file(folder, HEADER, Events.step("r", 0), END, HEADER, Events.step("r", 1), END))
                .exitsWith(0);
    }
}
