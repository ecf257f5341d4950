package dev.homeward.app;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.networknt.schema.JsonSchema;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SpecVersion;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/** One of the published JSON Schemas in a validator, and the texts to hold against it. */
final class Schema {
    static final Path ROOT = Path.of(System.getProperty("homeward.root"));

    /** Keeps numbers beyond the range of a double as they are. */
    private static final ObjectMapper JSON =
            new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

    private static final JsonSchemaFactory VALIDATOR = JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V202012);

    final JsonNode source;
    private final JsonSchema schema;

    Schema(String name) {
        source = parse(String.join("\n", lines(ROOT.resolve("schema/" + name + ".schema.json"))));
        schema = VALIDATOR.getSchema(source);
    }

    List<String> problems(String json) {
        return problems(schema, parse(json));
    }

    /** Against the standard's own schema, which the validator brings along. */
    List<String> ownProblems() {
        return problems(
                VALIDATOR.getSchema(SchemaLocation.of(source.get("$schema").asText())), source);
    }

    private static List<String> problems(JsonSchema schema, JsonNode json) {
        return schema.validate(json).stream().map(Object::toString).toList();
    }

    static JsonNode parse(String json) {
        try {
            return JSON.readTree(json);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static List<String> lines(Path file) {
        try (InputStream raw = Files.newInputStream(file);
                InputStream in = file.toString().endsWith(".gz") ? new GZIPInputStream(raw) : raw) {
            return new BufferedReader(new InputStreamReader(in, StandardCharsets.UTF_8))
                    .lines()
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** At any depth, and in a fixed order. */
    static List<Path> files(Path folder, String namePattern) throws IOException {
        try (Stream<Path> all = Files.walk(folder)) {
            return all.filter(file -> file.getFileName().toString().matches(namePattern))
                    .sorted()
                    .toList();
        }
    }

    /** What matches in the README and the docs. */
    static List<String> inTheDocs(String pattern) throws IOException {
        Pattern wanted = Pattern.compile(pattern);
        return Stream.concat(Stream.of(ROOT.resolve("README.md")), files(ROOT.resolve("docs"), ".*\\.md").stream())
                .flatMap(page -> wanted.matcher(String.join("\n", lines(page))).results())
                .map(MatchResult::group)
                .toList();
    }
}
