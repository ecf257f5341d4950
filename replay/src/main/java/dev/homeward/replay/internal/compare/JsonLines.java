package dev.homeward.replay.internal.compare;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the JSON objects of a result file one by one. */
final class JsonLines implements Closeable {
    private static final JsonMapper MAPPER = JsonMapper.builder()
            .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
            .build();

    private final Path file;
    private final List<String> requiredFields;
    private final JsonParser parser;

    JsonLines(Path file, String... requiredFields) throws IOException {
        this.file = file;
        this.requiredFields = List.of(requiredFields);
        parser = MAPPER.createParser(Files.newInputStream(file));
    }

    @Nullable
    JsonNode next() throws IOException {
        try {
            if (parser.nextToken() == null) {
                return null;
            }
            JsonNode object = MAPPER.readTree(parser);
            for (String field : requiredFields) {
                if (!object.has(field)) {
                    throw damaged("'" + field + "' is missing");
                }
            }
            return object;
        } catch (JsonProcessingException e) {
            throw damaged("it is not JSON");
        }
    }

    private IOException damaged(String cause) {
        return new IOException(
                file + " is damaged at line " + parser.currentLocation().getLineNr() + ": " + cause);
    }

    @Override
    public void close() throws IOException {
        parser.close();
    }
}
