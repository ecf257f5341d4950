package dev.homeward.app;

import static dev.homeward.app.Run.homeward;
import static dev.homeward.app.Run.output;
import static dev.homeward.app.Run.summary;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Recordings and result folders as release 0.1.0 (commit 956ce08) wrote them. They are never renewed. */
class VersionOneFilesTest {
    private static final Path FILES = Path.of(System.getProperty("homeward.root"), "app/src/test/resources/version-1");

    @TempDir
    Path folder;

    @Test
    void aRecordingStillAgreesWithItsFolder() {
        Run run =
                homeward("replay", FILES.resolve("paper-bordered.jsonl"), "--expect", FILES.resolve("paper-bordered"));

        assertThat(run.exitsWith(0).out()).contains("Agrees with");
    }

    /** Its poses retire, and 0.1.0 held those still where they are now marginalised, so the places may differ. */
    @Test
    void aRecordingWithEveryKindOfMarkIsReadWholeAndComparedOnlyInWhatVersionOneHolds() throws IOException {
        Path recording = FILES.resolve("troubled-stream.jsonl");
        Path expected = FILES.resolve("troubled-stream");

        Path out = output(
                folder,
                0,
                "replay",
                recording,
                "--expect",
                expected,
                "--position-tolerance",
                0.5,
                "--angle-tolerance",
                0.2,
                "--iteration-tolerance",
                100);

        for (String count : List.of("maps", "poses", "events", "rejected", "duplicates", "gaps", "batches")) {
            assertThat(summary(out).get(count))
                    .as(count)
                    .isEqualTo(summary(expected).get(count));
        }
    }
}
