package dev.homeward.app;

import static dev.homeward.app.Run.output;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** However a file was saved, it gives the poses of the clean file, to the bit. */
class SavedFormsTest {
    private static final String GRAPH = """
            VERTEX_SE2 0 0.5 -1.5 0.1
            FIX 0
            EDGE_SE2 0 1 1.02 0.01 1.55 44.6 -7.9 0 376.5 0 974.5
            EDGE_SE2 1 2 0.98 -0.03 1.6 45.1 15.2 0 387.1 0 974.5
            EDGE_SE2 2 3 1.01 0.02 1.5 50.5 0 0 50.5 0 100.5
            EDGE_SE2 3 0 1.05 0.04 1.58 50.5 0 0 50.5 0 100.5
            """;

    @TempDir
    Path folder;

    @TestFactory
    Stream<DynamicTest> events() throws IOException {
        String clean = Files.readString(Run.simulate(folder, "run")).replace("run-1", "扫地机 🤖");
        Map<String, byte[]> forms = formsOfAnyText(clean);
        String array = clean.lines().collect(Collectors.joining(",", "[", "]"));
        forms.put("one array on one line", utf8(array));
        forms.put("an indented array", utf8(Run.json(array).toPrettyString()));
        forms.put(
                "an array with comments",
                utf8(array.replace("},", "}, // {\"\n").replace("[{", "[ /* ] */ {")));
        forms.put("indented objects", utf8(clean.replace("{", "{\n  ").replace(",\"", ",\n  \"")));
        forms.put("tabs", utf8(clean.replace(":", ":\t")));
        forms.put("quoted numbers", utf8(clean.replaceAll("(?<=[:\\[,])(-?\\d[\\d.E-]*)", "\"$1\"")));
        forms.put("subnormal numbers", utf8(clean.replace(",0.0,0.0,", ",4.9e-324,0.0,")));
        return compare(clean, forms);
    }

    @TestFactory
    Stream<DynamicTest> graphs() throws IOException {
        Map<String, byte[]> forms = formsOfAnyText(GRAPH);
        forms.put("tabs", utf8(GRAPH.replace(" ", "\t")));
        forms.put("lower-case tags", utf8(GRAPH.toLowerCase(Locale.ROOT)));
        forms.put("decimal commas", utf8(GRAPH.replace('.', ',')));
        forms.put("quoted numbers", utf8(GRAPH.replaceAll(" (\\S+)", " \"$1\"")));
        forms.put("subnormal numbers", utf8(GRAPH.replace(" 0 974.5", " 4.94066e-324 974.5")));
        forms.put("no-break spaces", utf8(GRAPH.replace(' ', '\u00a0')));
        return compare(GRAPH, forms);
    }

    @ParameterizedTest
    @ValueSource(strings = {"replay", "solve"})
    void standardInputIsReadLikeAFile(String command) throws IOException {
        Path expected = output(folder, 0, command, Files.writeString(folder.resolve("clean"), GRAPH));
        InputStream original = System.in;
        try {
            System.setIn(new ByteArrayInputStream(gzip(utf8(GRAPH))));
            assertSamePoses(output(folder, 0, command, "-"), expected);
        } finally {
            System.setIn(original);
        }
    }

    private static Map<String, byte[]> formsOfAnyText(String clean) {
        Map<String, byte[]> forms = new LinkedHashMap<>();
        forms.put("a byte-order mark", utf8("\ufeff" + clean));
        forms.put("marked files in a row", utf8(clean.replace("\n", "\n\ufeff")));
        forms.put("UTF-16 from Windows", ("\ufeff" + clean.replace("\n", "\r\n")).getBytes(UTF_16LE));
        forms.put("UTF-16, big-endian", clean.getBytes(UTF_16));
        forms.put("UTF-16 without a mark", clean.getBytes(UTF_16LE));
        forms.put("UTF-32", ("\ufeff" + clean).getBytes(Charset.forName("UTF-32LE")));
        forms.put("CRLF", utf8(clean.replace("\n", "\r\n")));
        forms.put("CR", utf8(clean.replace('\n', '\r')));
        forms.put("no last line break", utf8(clean.strip()));
        forms.put("blank lines and indentation", utf8("\n" + clean.replace("\n", " \n\t\n  ")));
        forms.put("comments", utf8("# a run\n" + clean.replace("\n", " # checked\n// next\n")));
        forms.put("gzip", gzip(utf8(clean)));
        forms.put("gzip of UTF-16", gzip(clean.getBytes(UTF_16)));
        return forms;
    }

    private Stream<DynamicTest> compare(String clean, Map<String, byte[]> forms) throws IOException {
        Path expected = output(folder, 0, "replay", Files.writeString(folder.resolve("clean"), clean));
        return forms.entrySet().stream()
                .map(form -> dynamicTest(form.getKey(), () -> {
                    assertThat(form.getValue()).isNotEqualTo(utf8(clean));
                    Path file = Files.write(folder.resolve("saved"), form.getValue());
                    assertSamePoses(output(folder, 0, "replay", file), expected);
                }));
    }

    private static void assertSamePoses(Path actual, Path expected) {
        assertThat(actual.resolve("poses.csv")).hasSameBinaryContentAs(expected.resolve("poses.csv"));
    }

    private static byte[] utf8(String text) {
        return text.getBytes(UTF_8);
    }

    private static byte[] gzip(byte[] plain) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(bytes)) {
            out.write(plain);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }
}
