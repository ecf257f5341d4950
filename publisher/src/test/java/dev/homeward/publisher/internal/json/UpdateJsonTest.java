package dev.homeward.publisher.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.Update;
import java.util.List;
import java.util.OptionalDouble;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UpdateJsonTest {
    @Test
    void anUpdateHasTheDocumentedFields() {
        List<byte[]> parts = UpdateJson.toParts(update(List.of(
                new PoseEstimate("r1", 12, OptionalDouble.of(6), 3.51, 0.49, 3.13),
                new PoseEstimate("a\"b", 13, OptionalDouble.empty(), 0, 0, 0))));

        assertThat(parts).hasSize(1);
        assertThat(new String(parts.get(0), UTF_8)).isEqualTo("""
                        {"map":"r1","seq":17,"part":1,"parts":1,"events":412,"scope":"window",\
                        "status":"max_iterations","iterations":2,"cost":31.4,"poses":[\
                        {"robot":"r1","id":12,"time":6.0,"x":3.51,"y":0.49,"theta":3.13},\
                        {"robot":"a\\"b","id":13,"x":0.0,"y":0.0,"theta":0.0}]}""");
    }

    /** JDK 17 prints this one as 1.9999999999999998E23, and JDK 25 as 2.0E23. */
    @Test
    void numbersHaveTheirShortestDigitsOnEveryJdk() {
        double awkward = Double.parseDouble("2e23");

        assertThat(Json.number(awkward)).isEqualTo("2.0E23");
        assertThat(new String(Json.object(json -> json.writeNumberField("x", awkward)), UTF_8))
                .isEqualTo("{\"x\":2.0E23}");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 256})
    void aLargeUpdateIsSplitIntoFullPartsThatHoldEveryPoseOnce(int nameLength) {
        double longest = -1.2345678901234567e-100;
        int count = 6000;
        List<PoseEstimate> poses = LongStream.range(0, count)
                .mapToObj(id -> new PoseEstimate(
                        "🤖".repeat(nameLength), id, OptionalDouble.of(longest), longest, longest, longest))
                .toList();

        List<String> parts = UpdateJson.toParts(update(poses)).stream()
                .map(part -> new String(part, UTF_8))
                .toList();

        assertThat(parts).hasSizeGreaterThan(1);
        for (int i = 0; i < parts.size(); i++) {
            assertThat(parts.get(i)).contains("\"part\":" + (i + 1) + ",\"parts\":" + parts.size() + ",");
            assertThat(parts.get(i).getBytes(UTF_8).length).isBetween(i + 1 < parts.size() ? 520_000 : 0, 524_288);
        }
        assertThat(Pattern.compile("\"id\":(\\d+)")
                        .matcher(String.join("", parts))
                        .results()
                        .map(id -> Long.valueOf(id.group(1))))
                .isEqualTo(LongStream.range(0, count).boxed().toList());
    }

    private static Update update(List<PoseEstimate> poses) {
        return new Update("r1", 17, 412, Update.Scope.WINDOW, Update.Status.MAX_ITERATIONS, 2, 31.4, poses);
    }
}
