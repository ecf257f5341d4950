package dev.homeward.app.internal.cli;

import dev.homeward.publisher.internal.disk.StagedFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;
import org.jspecify.annotations.Nullable;

/** The JUnit XML of {@code --junit}. From a command's start it holds an error, so that no earlier green report outlasts a crash. */
public final class JUnitReport {
    public static final String OPTION = "--junit";

    public enum State {
        PASSED,
        FAILURE,
        ERROR
    }

    public record TestCase(String group, String name, State state, String message, List<String> details) {}

    private final @Nullable Path file;
    private final String suite;
    private final List<TestCase> cases = new ArrayList<>();

    private JUnitReport(@Nullable Path file, String suite) {
        this.file = file;
        this.suite = suite;
    }

    /** Without a file, it writes nothing. */
    public static JUnitReport begin(@Nullable Path file, String suite) throws IOException {
        if (file != null) {
            writeError(file, suite, "the command did not finish");
        }
        return new JUnitReport(file, suite);
    }

    static void writeError(Path file, String suite, String message) throws IOException {
        if (!isReplaceable(file)) {
            return;
        }
        JUnitReport report = new JUnitReport(file, suite);
        report.add(new TestCase(suite, "run", State.ERROR, message, List.of(message)));
        report.write();
    }

    /** A pipe would get both reports. */
    private static boolean isReplaceable(Path file) {
        return !file.toString().equals(StagedFile.STANDARD_OUTPUT)
                && (Files.isRegularFile(file) || Files.isDirectory(file) || !Files.exists(file));
    }

    public void add(TestCase testCase) {
        cases.add(testCase);
    }

    public void write() throws IOException {
        if (file == null) {
            return;
        }
        refuseOtherContent(file);
        try (StagedFile out = StagedFile.open(file.toString())) {
            StringWriter text = new StringWriter();
            XMLStreamWriter xml = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text);
            xml.writeStartDocument("UTF-8", "1.0");
            xml.writeCharacters("\n");
            writeSuite(xml);
            xml.close();
            out.stream().write((text + "\n").getBytes(StandardCharsets.UTF_8));
            out.commit();
        } catch (XMLStreamException e) {
            throw new IOException("cannot write " + file + ": " + e.getMessage(), e);
        }
    }

    /** With the report's name left out, the option takes that of the recording. */
    private static void refuseOtherContent(Path file) throws IOException {
        if (Files.isRegularFile(file)
                && !file.toString().toLowerCase(Locale.ROOT).endsWith(".xml")) {
            try (InputStream earlier = Files.newInputStream(file)) {
                int first = earlier.read();
                if (first != -1 && first != '<') {
                    throw new IOException(OPTION + " would overwrite " + file + ", which is no report");
                }
            }
        }
    }

    private void writeSuite(XMLStreamWriter xml) throws XMLStreamException {
        xml.writeStartElement("testsuite");
        xml.writeAttribute("name", legal(suite));
        xml.writeAttribute("tests", Integer.toString(cases.size()));
        xml.writeAttribute("failures", count(State.FAILURE));
        xml.writeAttribute("errors", count(State.ERROR));
        for (TestCase test : cases) {
            xml.writeCharacters("\n  ");
            xml.writeStartElement("testcase");
            xml.writeAttribute("classname", legal(test.group()));
            xml.writeAttribute("name", legal(test.name()));
            if (test.state() != State.PASSED) {
                xml.writeStartElement(test.state().name().toLowerCase(Locale.ROOT));
                xml.writeAttribute("message", legal(test.message()));
                xml.writeCharacters(legal(String.join("\n", test.details())));
                xml.writeEndElement();
            }
            xml.writeEndElement();
        }
        xml.writeCharacters("\n");
        xml.writeEndElement();
    }

    private String count(State state) {
        return Long.toString(
                cases.stream().filter(test -> test.state() == state).count());
    }

    /** Without the characters that XML cannot hold, even escaped. */
    private static String legal(String text) {
        return text.replaceAll("[\\p{Cntrl}\\x{fffe}\\x{ffff}&&[^\\n]]", "?");
    }
}
