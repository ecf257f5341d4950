package dev.homeward.app;

import static dev.homeward.app.Events.end;
import static dev.homeward.app.Events.step;
import static dev.homeward.app.Run.homeward;
import static dev.homeward.app.Run.jsonLines;
import static dev.homeward.app.Run.output;
import static dev.homeward.app.Run.simulate;
import static dev.homeward.app.Run.summary;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPathConstants;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Document;
import org.w3c.dom.NodeList;

class OutputFilesTest {
    @TempDir
    Path folder;

    @Test
    void liveHoldsEachPoseAsFirstPublishedAndPosesAsLastEvenIfRetired() throws IOException {
        Path file = simulate(folder, "run", "--scenario", "fleet", "--robots", 1, "--poses", 200);

        Path out = output(folder, 0, "replay", file, "--history", 60);

        Map<Long, List<Double>> first = new TreeMap<>();
        Map<Long, List<Double>> last = new TreeMap<>();
        for (JsonNode update : jsonLines(out.resolve("updates.jsonl"))) {
            for (JsonNode pose : update.get("poses")) {
                List<Double> values = Stream.of("id", "time", "x", "y", "theta")
                        .map(field -> pose.get(field).asDouble())
                        .toList();
                first.putIfAbsent(pose.get("id").asLong(), values);
                last.put(pose.get("id").asLong(), values);
            }
        }
        assertThat(numbers(out.resolve("live.csv"))).hasSize(200).containsExactlyElementsOf(first.values());
        assertThat(numbers(out.resolve("poses.csv"))).containsExactlyElementsOf(last.values());
        assertThat(first).isNotEqualTo(last);
    }

    @Test
    void aTumLineHasTheTimeOrElseTheIdAndTheHeadingAsAQuaternion() throws IOException {
        Path file = Events.file(
                folder,
                step("r", 7).replace("\"dtheta\":0", "\"dtheta\":3.141592653589793,\"time\":1700000000.25"),
                step("s", 7));

        Path out = output(folder, 0, "solve", file);

        assertThat(Files.readAllLines(out.resolve("s.tum"))).first().isEqualTo("7 0.0 0.0 0 0 0 0.0 1.0");
        assertThat(Files.readAllLines(out.resolve("r.tum")).get(1))
                .matches("1700000000.25 1.0 0.0 0 0 0 -?1.0 \\S+E-1\\d");
    }

    @Test
    void theG2oFileSolvesToTheSameCostAlsoWithSeveralRobots() throws IOException {
        String closure = "{\"type\":\"closure\",\"map\":\"m\",\"robot\":\"a\",\"from\":%d,\"to_robot\":\"b\",\"to\":%d,"
                + "\"dx\":0.3,\"dy\":2,\"dtheta\":0.7,\"cov\":[0.04,0.01,0.005,0.09,-0.02,%s]}";
        Path file = Events.file(
                folder,
                step("a", 5).replace("{", "{\"map\":\"m\","),
                step("b", 5).replace("{", "{\"map\":\"m\","),
                String.format(Locale.ROOT, closure, 5, 5, "0.02"),
                String.format(Locale.ROOT, closure, 6, 6, "0.03"),
                String.format(Locale.ROOT, closure, 5, 6, "1.797e308"));
        Path first = output(folder, 0, "solve", file);

        Path second = output(folder, 0, "solve", first.resolve("m.g2o"));

        assertThat(summary(second).get("poses").asInt()).isEqualTo(4);
        assertThat(summary(second).get("cost").asDouble())
                .isGreaterThan(1)
                .isCloseTo(summary(first).get("cost").asDouble(), withinPercentage(1e-3));
    }

    @Test
    void aMapThatEndsAndIsUsedAgainKeepsBothResults() throws IOException {
        Path file = Events.file(folder, step("r", 0), end("r"), step("r", 0).replace("\"dx\":1", "\"dx\":2"));

        Path out = output(folder, 0, "replay", file);

        assertThat(Files.readAllLines(out.resolve("poses.csv")))
                .containsExactly(
                        "map,robot,id,time,x,y,theta",
                        "r,r,0,,0.0,0.0,0.0",
                        "r,r,1,,1.0,0.0,0.0",
                        "r,r,0,,0.0,0.0,0.0",
                        "r,r,1,,2.0,0.0,0.0");
        assertThat(names(out)).contains("r.tum", "r~2.tum", "r.g2o", "r~2.g2o");
        homeward("replay", file, "--expect", out).exitsWith(0);
    }

    @Test
    void hostileNamesStayTextInFileNamesTablesAndThePicture() throws Exception {
        List<String> robots = List.of("../x", "<script>", "=1+1", "'=1+1", "a\"b,c", "扫地机", "Rob", "rob", " #%s ");
        Path file =
                Events.file(folder, robots.stream().map(robot -> step(robot, 0)).toArray(String[]::new));

        Path out = output(folder, 0, "replay", file);

        assertThat(names(folder)).hasSize(2);
        assertThat(names(out)).filteredOn(name -> name.endsWith(".tum")).hasSize(2 * robots.size());
        assertThat(Files.readString(out.resolve("poses.csv")))
                .contains("\n\"a\"\"b,c\",\"a\"\"b,c\",0,", "\n\"'=1+1\",", "\n扫地机,");
        assertThat(select(out, "//text[@class='name']")).isEqualTo(robots);
        assertThat(select(out, "//script")).isEmpty();
        assertThat(homeward("solve", file, "--truth", out.resolve("poses.csv")).out())
                .contains("final 0.0000 m (RMS over 18 poses)");
    }

    @Test
    void thePictureIsToScale() throws Exception {
        Path file = Events.file(
                folder,
                step("r", 0).replace("\"dx\":1", "\"dx\":40"),
                step("r", 1).replace("\"dx\":1,\"dy\":0", "\"dx\":0,\"dy\":10"));

        Path out = output(folder, 0, "solve", file);

        double[] line = Stream.of(select(out, "//g/g/path[@class='corrected']/@d")
                        .get(0)
                        .substring(1)
                        .split("[ ,]"))
                .mapToDouble(Double::parseDouble)
                .toArray();
        double bar = Double.parseDouble(
                select(out, "//path[@class='scale']/@d").get(0).replaceAll(".*h|v-4", ""));
        assertThat(select(out, "//text[@class='note']")).containsExactly("5 m");
        assertThat(line[2] - line[0]).isCloseTo(8 * bar, withinPercentage(1));
        assertThat(line[3] - line[5]).as("y points up").isCloseTo(2 * bar, withinPercentage(1));
    }

    @Test
    void discountedMeasurementsAreListedAndMarkedEvenAfterTheyRetire() throws Exception {
        List<String> lines = new ArrayList<>();
        for (int id = 1; id <= 60; id++) {
            lines.add(step("r", id - 1));
            lines.add(Events.distance("r", id, id - 1, id % 25 == 5 ? 9 : 1));
        }
        Path file = Events.file(folder, lines.toArray(String[]::new));

        Path out = output(folder, 0, "replay", file, "--robust", "--history", 12, "--window", 8);

        assertThat(Files.readAllLines(out.resolve("discounted.csv")))
                .map(row -> String.join(",", List.of(row.split(",")).subList(0, 6)))
                .containsExactly(
                        "map,type,robot,from,to_robot,to",
                        "r,homing,r,5,r,4",
                        "r,homing,r,30,r,29",
                        "r,homing,r,55,r,54");
        assertThat(select(out, "//g[title]/path[@class='discounted']/@d").get(0))
                .matches("(M[^M]+){3}");
        assertThat(summary(out).get("discounted").asInt()).isEqualTo(3);
    }

    @ParameterizedTest
    @ValueSource(strings = {"de-DE", "tr-TR", "ar-EG"})
    void theDefaultLocaleChangesNoByte(String tag) throws IOException {
        Path plain = simulateAndReplay("plain");
        Locale original = Locale.getDefault();
        Path foreign;
        try {
            Locale.setDefault(Locale.forLanguageTag(tag));
            foreign = simulateAndReplay("foreign");
        } finally {
            Locale.setDefault(original);
        }

        assertThat(names(foreign)).isEqualTo(names(plain));
        for (String name : names(plain)) {
            assertThat(withoutTiming(foreign.resolve(name))).as(name).isEqualTo(withoutTiming(plain.resolve(name)));
        }
    }

    @Test
    void theInputIsNeverOverwritten() throws IOException {
        String graph = "EDGE_SE2 0 1 1 0 0 1 0 0 1 0 1\n";
        Path file = Files.writeString(folder.resolve("robot.g2o"), graph);

        homeward("solve", file, "--out", folder).exitsWith(0);

        assertThat(file).hasContent(graph);
        assertThat(folder.resolve("robot~2.g2o")).exists();
        homeward("solve", file, "--truth", folder.resolve("poses.csv"), "--out", folder)
                .failsWith("would overwrite the input");
    }

    @Test
    void anEarlierResultSurvivesInputThatCannotBeRead() throws IOException {
        Path out = output(folder, 0, "replay", Events.file(folder, step("r", 0)));

        homeward("replay", Events.file(folder, "VERTEX_SE3:QUAT 0 0 0 0 0 0 0 1"), "--out", out)
                .failsWith("3D graph");

        assertThat(summary(out).get("poses").asInt()).isEqualTo(2);
    }

    private Path simulateAndReplay(String name) throws IOException {
        Path file = simulate(folder, name, "--scenario", "fleet", "--robots", 2, "--poses", 25, "--wrong-homing", 0.2);
        Files.writeString(file, Files.readString(file) + "{\"type\":\"pose\"}");
        return output(folder, 3, "replay", file, "--robust", "--rotation-cost", "normalized");
    }

    private static String withoutTiming(Path file) throws IOException {
        return Files.readString(file).replaceAll("\"solve_ms\".*", "");
    }

    private static List<List<Double>> numbers(Path table) throws IOException {
        return Files.readAllLines(table).stream()
                .skip(1)
                .map(row ->
                        Stream.of(row.split(",")).skip(2).map(Double::valueOf).toList())
                .toList();
    }

    private static List<String> names(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.map(file -> file.getFileName().toString()).sorted().toList();
        }
    }

    private static List<String> select(Path out, String xpath) throws Exception {
        Document svg = DocumentBuilderFactory.newDefaultInstance()
                .newDocumentBuilder()
                .parse(out.resolve("map.svg").toFile());
        NodeList nodes =
                (NodeList) XPathFactory.newDefaultInstance().newXPath().evaluate(xpath, svg, XPathConstants.NODESET);
        return IntStream.range(0, nodes.getLength())
                .mapToObj(i -> nodes.item(i).getTextContent())
                .toList();
    }
}
