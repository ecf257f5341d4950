package dev.homeward.replay.internal.compare;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FindingCheckTest {
    private static final String MOVED = """
            {"kind":"landmark_moved","map":"m","mended":true,"robot":"r","landmark":"t","first":3,"last":9,"x":1,"y":2}""";

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "x":1        | "x":1.09     | as expected
            "x":1        | "x":1.2      | is off by 0.2 m
            ,"x":1,"y":2 | ''           | has a place in one run only
            "last":9     | "last":8     | at poses 3 to 8 in map 'm' is new
            "t"          | "u"          | of landmark 'u'
            "r"          | "s"          | of 's'
            true         | false        | the unmended landmark_moved
            """)
    void allThatAFindingNamesCountsAndItsPlaceWithinTheTolerance(String before, String now, String verdict)
            throws IOException {
        JsonMapper json = new JsonMapper();
        JsonNode twin = json.readTree(MOVED.replace("\"y\":2", "\"y\":50"));
        FindingCheck findings = new FindingCheck(new Check("findings", 0), new Tolerances(0.1, 0, 0, 0, 0, 0, 0));

        findings.compare(
                List.of(json.readTree(MOVED), twin), List.of(twin, json.readTree(MOVED.replace(before, now))), "");

        assertThat(findings.check().verdict()).contains(verdict);
    }
}
