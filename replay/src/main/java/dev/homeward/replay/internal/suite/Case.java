package dev.homeward.replay.internal.suite;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The files of a folder that share a name. One with no input, or with several inputs or truths, cannot run.
 *
 * @param expected the result folder, which need not be there
 */
public record Case(String name, List<Path> inputs, List<Path> truths, Path expected) {
    Path input() throws IOException {
        if (inputs.isEmpty()) {
            throw new IOException(expected + " is an expected result, but no input " + name
                    + ".* is beside it; put that back, or delete the folder");
        }
        return only(inputs, "inputs");
    }

    @Nullable
    Path truth() throws IOException {
        return truths.isEmpty() ? null : only(truths, "truths");
    }

    private Path only(List<Path> files, String kind) throws IOException {
        if (files.size() > 1) {
            throw new IOException(
                    "the case '" + name + "' has " + files.size() + " " + kind + ", " + files + "; keep one");
        }
        return files.get(0);
    }
}
