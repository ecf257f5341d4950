package dev.homeward.ingest.internal.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.homeward.ingest.internal.events.Input;
import dev.homeward.ingest.internal.text.NamedInput;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.Arrays;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InputFileTest {
    private static final String FLUSH = "{\"type\":\"flush\",\"map\":\"m\"}";

    @ParameterizedTest
    @ValueSource(strings = {"\n", "\r\n", "\r"})
    void aBadLineIsRefusedWithItsNumberAndTheNextIsRead(String lineEnd) throws IOException {
        ReadFile file = ReadFile.of(String.join(lineEnd, "Run 7", FLUSH, "", "# note", "{\"type\":", FLUSH));

        assertThat(file.events()).hasSize(2);
        assertThat(file.refusals()).extracting(r -> r.source().position()).containsExactly(1L, 5L);
        assertThat(new String(file.refusals().get(1).source().bytes(), UTF_8)).isEqualTo("{\"type\":");
    }

    @Test
    void aBadElementOfAnArrayIsRefusedAndTheNextIsRead() throws IOException {
        String tricky = "{\"type\":\"end\",\"map\":\"}],\\\"#\\\\\"}";

        ReadFile file = ReadFile.of("[" + tricky + ",\n{\"type\":oops},\n7, " + FLUSH + "]");

        assertThat(file.events()).hasSize(2);
        assertThat(file.refusals()).extracting(r -> r.source().position()).containsExactly(2L, 3L);
    }

    @Test
    void anArrayThatIsNeverClosedDoesNotPassAsWhole() throws IOException {
        ReadFile file = ReadFile.of("[" + FLUSH + ",");

        assertThat(file.events()).hasSize(1);
        assertThat(file.complaints()).singleElement().asString().contains("cut short");
    }

    @Test
    void anOversizedLineIsRefusedWithoutBeingKept() throws IOException {
        ReadFile file = ReadFile.of("{\"" + "x".repeat(3_000_000) + "\n" + FLUSH);

        assertThat(file.events()).hasSize(1);
        assertThat(file.complaints()).containsExactly("1: the event is larger than the limit of 64 KiB");
        assertThat(file.refusals().get(0).source().bytes()).hasSize(65_537);
    }

    @Test
    void anEndlessLineIsGivenUpOn() {
        assertThatIOException().isThrownBy(() -> ReadFile.of(endless("x"))).withMessageContaining("limit of 1 GiB");
    }

    @Test
    void endlessBadLinesAreGivenUpOn() {
        InputStream bytes = new SequenceInputStream(stream(FLUSH + "\n"), endless("7\n"));

        assertThatIOException().isThrownBy(() -> ReadFile.of(bytes)).withMessageContaining("100,000 bad lines");
    }

    @Test
    void aFileOfAnotherKindIsRefusedAsAWhole() {
        assertThatIOException()
                .isThrownBy(() -> ReadFile.of(endless("a,b,c\n")))
                .withMessage("cannot read sample: it holds neither JSON events nor a g2o or TORO graph");
        assertThatIOException().isThrownBy(() -> ReadFile.of(" \n")).withMessageContaining("is empty");
        assertThatIOException().isThrownBy(() -> ReadFile.of("PK\3\4")).withMessageContaining("zip; unpack it");
    }

    @Test
    void gzipMembersInARowAreAllRead() throws IOException {
        InputStream members = new SequenceInputStream(
                new ByteArrayInputStream(gzip(FLUSH + "\n")), new ByteArrayInputStream(gzip(FLUSH)));

        assertThat(ReadFile.of(members).events()).hasSize(2);
    }

    @Test
    void gzipThatIsCutShortIsNamedAsSuch() throws IOException {
        byte[] whole = gzip((FLUSH + "\n").repeat(1000));
        InputStream cut = new ByteArrayInputStream(Arrays.copyOf(whole, whole.length - 20));

        assertThatIOException().isThrownBy(() -> ReadFile.of(cut)).withMessageContaining("gzip data is cut short");
    }

    @Test
    void aPipesLineIsHandedOnBeforeTheNextComes() throws IOException {
        InputStream silence = new InputStream() {
            @Override
            public int read() {
                throw new AssertionError("the reader waited for more");
            }

            @Override
            public int read(byte[] target, int offset, int length) {
                return read();
            }
        };
        NamedInput pipe = new NamedInput("pipe", new SequenceInputStream(stream(FLUSH + "\n"), silence), 0);

        try (InputFile file = InputFile.open(pipe, null, warning -> {})) {
            assertThat(file.next()).isInstanceOf(Input.Accepted.class);
        }
    }

    @Test
    void aMarkOutsideARecordingIsRefused() throws IOException {
        ReadFile file = ReadFile.of(FLUSH + "\n{\"type\":\"batch\",\"map\":\"m\",\"seq\":1}");

        assertThat(file.complaints()).singleElement().asString().contains("'type' must be");
    }

    @Test
    void aRecordingThatIsNewerOrDamagedIsRefusedAsAWhole() {
        assertThatIOException()
                .isThrownBy(() -> ReadFile.of("{\"type\":\"recording\",\"version\":4}"))
                .withMessageContaining("format version 4");
        assertThatIOException()
                .isThrownBy(() -> ReadFile.of("{\"type\":\"recording\",\"version\":1}\n{\"type\":\"settings\"}"))
                .withMessageContaining("line 2 of the recording is damaged: 'window' is missing");
    }

    private static InputStream stream(String text) {
        return new ByteArrayInputStream(text.getBytes(UTF_8));
    }

    private static InputStream endless(String pattern) {
        byte[] block = pattern.repeat(1 << 16).getBytes(UTF_8);
        return new InputStream() {
            @Override
            public int read() {
                throw new UnsupportedOperationException();
            }

            @Override
            public int read(byte[] target, int offset, int length) {
                int count = Math.min(length, block.length);
                System.arraycopy(block, 0, target, offset, count);
                return count;
            }
        };
    }

    private static byte[] gzip(String text) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(bytes)) {
            out.write(text.getBytes(UTF_8));
        }
        return bytes.toByteArray();
    }
}
