package dev.homeward.app.internal.expect;

import dev.homeward.app.internal.cli.Folders;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** Writes a comparison as JUnit XML: a test case for each check. */
final class JUnitReport {
    private JUnitReport() {}

    static void write(Comparison comparison, String input, Path file) throws IOException {
        Folders.createParent(file);
        try (OutputStream out = Files.newOutputStream(file)) {
            XMLStreamWriter xml = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(out, "UTF-8");
            xml.writeStartDocument("UTF-8", "1.0");
            xml.writeCharacters("\n");
            writeSuite(xml, comparison, legal(input));
            xml.writeCharacters("\n");
            xml.close();
        } catch (XMLStreamException e) {
            throw new IOException("cannot write " + file + ": " + e.getMessage(), e);
        }
    }

    private static void writeSuite(XMLStreamWriter xml, Comparison comparison, String input) throws XMLStreamException {
        List<Check> checks = comparison.checks();
        long failures = checks.stream().filter(check -> !check.passed()).count();
        String firstBatch = comparison
                .firstDifferingBatch()
                .map(batch -> "\nFirst difference: " + batch)
                .orElse("");
        xml.writeStartElement("testsuite");
        xml.writeAttribute("name", "homeward replay " + input);
        xml.writeAttribute("tests", Integer.toString(checks.size()));
        xml.writeAttribute("failures", Long.toString(failures));
        xml.writeAttribute("errors", "0");
        for (Check check : checks) {
            xml.writeCharacters("\n  ");
            xml.writeStartElement("testcase");
            xml.writeAttribute("classname", input);
            xml.writeAttribute("name", check.name());
            if (!check.passed()) {
                xml.writeStartElement("failure");
                xml.writeAttribute("message", legal(check.verdict()));
                xml.writeCharacters(legal(check.verdict() + firstBatch));
                xml.writeEndElement();
            }
            xml.writeEndElement();
        }
        xml.writeCharacters("\n");
        xml.writeEndElement();
    }

    /** Without the characters that XML cannot hold, even escaped. */
    private static String legal(String text) {
        return text.replaceAll("[\\p{Cntrl}\\x{fffe}\\x{ffff}&&[^\\n]]", "?");
    }
}
