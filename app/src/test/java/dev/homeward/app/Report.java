package dev.homeward.app;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import javax.xml.parsers.DocumentBuilderFactory;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/** A JUnit report, as a CI server reads it: for each test case, "passed" or its element's name and message. */
record Report(Map<String, String> cases) {
    static Report read(Path file) throws Exception {
        Element suite = DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(file.toFile())
                .getDocumentElement();
        Map<String, String> cases = new LinkedHashMap<>();
        NodeList tests = suite.getElementsByTagName("testcase");
        for (int i = 0; i < tests.getLength(); i++) {
            Element test = (Element) tests.item(i);
            Element outcome = (Element) test.getFirstChild();
            cases.put(
                    test.getAttribute("name"),
                    outcome == null ? "passed" : outcome.getTagName() + ": " + outcome.getAttribute("message"));
        }
        assertThat(suite.getAttribute("tests")).isEqualTo("" + tests.getLength());
        assertThat(suite.getAttribute("failures"))
                .isEqualTo("" + suite.getElementsByTagName("failure").getLength());
        assertThat(suite.getAttribute("errors"))
                .isEqualTo("" + suite.getElementsByTagName("error").getLength());
        return new Report(cases);
    }
}
