package dev.homeward.replay.internal.compare;

import com.fasterxml.jackson.databind.JsonNode;
import dev.homeward.publisher.internal.files.OutputFolder;
import dev.homeward.publisher.internal.files.Summary;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A folder that {@code --out} wrote, in any release. */
public final class ResultFolder {
    private final Path path;
    private final JsonNode summary;

    private ResultFolder(Path path, JsonNode summary) {
        this.path = path;
        this.summary = summary;
    }

    /** Fails unless it has all that such a comparison reads. */
    public static ResultFolder open(Path path, Criteria.Scope scope) throws IOException {
        List<String> needed =
                List.of(OutputFolder.SUMMARY, OutputFolder.POSES, OutputFolder.UPDATES, OutputFolder.REJECTED);
        for (String file : scope == Criteria.Scope.ALL ? needed : needed.subList(0, 2)) {
            if (!Files.isRegularFile(path.resolve(file))) {
                throw new IOException(
                        "a comparison needs a folder that 'replay --out' wrote, but there is no " + path.resolve(file));
            }
        }
        try (JsonLines file = new JsonLines(path.resolve(OutputFolder.SUMMARY), "version")) {
            JsonNode summary = file.next();
            if (summary == null) {
                throw new IOException(path.resolve(OutputFolder.SUMMARY) + " is empty");
            }
            ResultFolder folder = new ResultFolder(path, summary);
            if (folder.version() > Summary.VERSION) {
                throw new IOException(path + " has format version " + folder.version()
                        + ", and this Homeward reads up to " + Summary.VERSION + "; use a newer Homeward");
            }
            return folder;
        }
    }

    Path path() {
        return path;
    }

    Path file(String name) {
        return path.resolve(name);
    }

    boolean has(String name) {
        return Files.exists(file(name));
    }

    JsonNode summary() {
        return summary;
    }

    long version() {
        return summary.get("version").asLong();
    }

    /** Those of earlier releases have only warnings. */
    boolean hasFindings() {
        return summary.has("findings");
    }

    /** Releases 0.1.0 and 0.2.0 did not name themselves, but each had its own format. */
    String release() {
        return summary.path("homeward").asText("0." + version() + ".0");
    }

    /** Empty if it kept none. */
    String inputDigest() {
        return summary.at("/input/sha256").asText();
    }
}
