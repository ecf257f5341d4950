package dev.homeward.app.internal.monitoring;

import static dev.homeward.app.internal.testing.OutsideTool.ROOT;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.homeward.app.Main;
import dev.homeward.app.internal.cli.HttpOptions;
import dev.homeward.app.internal.testing.OutsideTool;
import dev.homeward.monitoring.internal.http.HttpSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Properties;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import kafka.server.KafkaConfig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;

/** What can be told about the Dockerfile and docker-compose.yml without a Docker engine. */
class ComposeTest {
    private final JsonNode compose = yaml(ROOT.resolve("docker-compose.yml"));
    private final JsonNode services = compose.get("services");
    private final String dockerfile = Files.readString(ROOT.resolve("Dockerfile"));

    ComposeTest() throws IOException {}

    @Test
    void theFileFitsTheComposeSchema() throws Exception {
        String listed = OutsideTool.require("docker-compose").assertSucceeds("", "config", "--services");
        assertThat(listed.lines()).contains("kafka", "worker", "fleet", "prometheus", "grafana");
    }

    @Test
    void imagesArePinnedPortsAreOnLoopbackAndWhatHasAPortIsChecked() {
        List<String> images = new ArrayList<>(services.findValuesAsText("image"));
        images.addAll(inDockerfile("FROM (\\S+).*"));
        assertThat(images).hasSize(5).allMatch(image -> image.matches("[\\w/-]+:v?\\d+\\.\\d+\\.\\d+.*"));
        assertThat(services.findParents("ports")).hasSize(4).allSatisfy(service -> {
            assertThat(texts(service.get("ports"))).allMatch(port -> port.startsWith("127.0.0.1:"));
            assertThat(service.at("/healthcheck/test")).isNotEmpty();
        });
    }

    @Test
    void everyMountedPathExistsAndEveryVolumeIsDeclared() {
        assertThat(services.findValues("volumes")).flatMap(ComposeTest::texts).allSatisfy(mount -> {
            String source = mount.substring(0, mount.indexOf(':'));
            if (source.startsWith("./")) {
                assertThat(ROOT.resolve(source)).exists();
            } else {
                assertThat(compose.get("volumes").has(source)).as(source).isTrue();
            }
        });
    }

    @Test
    void theCommandsParseAndPointAtTheBrokersInnerListener() {
        for (String service : List.of("worker", "fleet")) {
            String bootstrap = parse(texts(services.get(service).get("command")))
                    .findOption("--bootstrap-servers")
                    .getValue();
            assertThat(services.at("/kafka/environment/KAFKA_ADVERTISED_LISTENERS")
                            .asText())
                    .contains("://" + bootstrap);
        }
    }

    @Test
    void workersListenWherePrometheusTheHealthCheckAndThePublishedPortsExpect() throws IOException {
        HttpSettings http = httpSettings(texts(services.at("/worker/command")));
        assertThat(http.host()).isEqualTo("0.0.0.0");
        assertThat(services.at("/worker/ports/0").asText())
                .as("no host port for replicas to share")
                .endsWith("::" + http.port());
        assertThat(texts(services.at("/worker/healthcheck/test")))
                .last()
                .asString()
                .endsWith(":" + http.port() + "/health/ready");

        JsonNode prometheus = yaml(mounted("prometheus", "/etc/prometheus/prometheus.yml"));
        assertThat(prometheus.findValue("port").asInt()).isEqualTo(http.port());
        assertThat(texts(prometheus.findValue("names"))).containsExactly("worker");
        assertThat(mounted(
                        "prometheus",
                        "/etc/prometheus/" + prometheus.at("/rule_files/0").asText()))
                .exists();
    }

    @Test
    void grafanaFindsItsDashboardAndPrometheus() throws IOException {
        String folder = yaml(mounted("grafana", "/etc/grafana/provisioning/dashboards/homeward.yml"))
                .findValue("path")
                .asText();
        String home =
                services.findValue("GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH").asText();
        assertThat(home).startsWith(folder + "/");
        assertThat(mounted("grafana", home)).exists();
        JsonNode source = yaml(mounted("grafana", "/etc/grafana/provisioning/datasources/prometheus.yml"));
        assertThat(source.findValue("url").asText()).isEqualTo("http://prometheus:9090");
    }

    @Test
    void kafkaKnowsAndAcceptsTheBrokersSettings() {
        Properties settings = brokerSettings();
        assertThat(KafkaConfig.fromProps(settings, false).values())
                .containsKeys(settings.stringPropertyNames().toArray(String[]::new));
    }

    @Test
    void noRecordOutlivesItsSixHoursByMoreThanTwentyMinutes() {
        KafkaConfig broker = KafkaConfig.fromProps(brokerSettings(), false);
        assertThat(Duration.ofMillis(broker.logRetentionTimeMillis())).hasHours(6);
        assertThat(Duration.ofMillis(broker.logRollTimeMillis() + broker.logCleanupIntervalMs()))
                .isLessThan(Duration.ofMinutes(20));
    }

    @Test
    void withTheImagesOptionsAFullHeapGivesStatus2AndTheAdvice(@TempDir Path folder) throws Exception {
        String step = "{\"type\":\"odometry\",\"robot\":\"r\",\"from\":%s,\"to\":%s,\"dx\":1,\"dy\":0,\"dtheta\":0,"
                + "\"sigma\":[1,1,1]}";
        Path events = Files.write(
                folder.resolve("long.jsonl"),
                IntStream.range(0, 200_000)
                        .mapToObj(id -> step.formatted(id, id + 1))
                        .toList());
        List<String> entryPoint =
                texts(new YAMLMapper().readTree(inDockerfile("ENTRYPOINT (.*)").get(0)));
        List<String> command = new ArrayList<>(entryPoint.subList(0, entryPoint.indexOf("-jar")));
        for (String copy : inDockerfile("COPY --from=build /src/(.*)")) {
            String[] fromAndTo = copy.split(" ", 2);
            command.replaceAll(word -> word.equals("@" + fromAndTo[1]) ? "@" + ROOT.resolve(fromAndTo[0]) : word);
        }
        command.set(0, Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(List.of(
                "-Xmx16m",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "solve",
                events.toString()));

        Process java = new ProcessBuilder(command).redirectErrorStream(true).start();

        assertThat(new String(java.getInputStream().readAllBytes(), UTF_8)).contains("out of memory", "container");
        assertThat(java.waitFor()).isEqualTo(2);
    }

    private Properties brokerSettings() {
        var settings = new Properties();
        for (var variable : services.at("/kafka/environment").properties()) {
            String name = variable.getKey()
                    .replaceFirst("^KAFKA_", "")
                    .toLowerCase(Locale.ROOT)
                    .replace('_', '.');
            settings.setProperty(name, variable.getValue().asText());
        }
        return settings;
    }

    @Test
    void theImageIsNotRootAndShowsNoPosesUnlessToldTo() {
        assertThat(inDockerfile("USER (\\d+)")).singleElement().isNotEqualTo("0");
        assertThatExceptionOfType(ParameterException.class)
                .isThrownBy(() -> httpSettings(inDockerfile("CMD \\[\"(\\w+)\"]")))
                .withMessageContaining("--http-token");
    }

    /** As the image would: with its environment, but without running the command. */
    private CommandSpec parse(List<String> command) {
        var line = new CommandLine(Main.class);
        List<String> arguments = new ArrayList<>(command);
        for (String variable : inDockerfile("ENV HOMEWARD_(\\S+)")) {
            arguments.add("--" + variable.toLowerCase(Locale.ROOT).replace('_', '-'));
        }
        return line.parseArgs(arguments.toArray(String[]::new)).subcommand().commandSpec();
    }

    private HttpSettings httpSettings(List<String> command) {
        return ((HttpOptions) parse(command).mixins().get("http").userObject()).settings();
    }

    /** The file of the project that a service sees at this path. */
    private Path mounted(String service, String inContainer) {
        return texts(services.get(service).get("volumes")).stream()
                .map(mount -> mount.split(":", 3))
                .filter(mount -> Path.of(inContainer).startsWith(mount[1]))
                .map(mount -> ROOT.resolve(mount[0] + inContainer.substring(mount[1].length())))
                .findFirst()
                .orElseThrow(() -> new AssertionError(service + " mounts nothing at " + inContainer));
    }

    private List<String> inDockerfile(String linePattern) {
        return Pattern.compile("^" + linePattern + "$", Pattern.MULTILINE)
                .matcher(dockerfile)
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    private static List<String> texts(JsonNode array) {
        return array.valueStream().map(JsonNode::asText).toList();
    }

    private static JsonNode yaml(Path file) throws IOException {
        return new YAMLMapper().readTree(file.toFile());
    }
}
