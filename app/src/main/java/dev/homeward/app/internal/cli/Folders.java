package dev.homeward.app.internal.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Prepares the places that users name for output. */
public final class Folders {
    private Folders() {}

    /** Creates the folder that the file is to be in. Unlike createDirectories alone, it accepts a link to a folder. */
    public static void createParent(Path file) throws IOException {
        Path folder = file.toAbsolutePath().getParent();
        if (folder != null && !Files.isDirectory(folder)) {
            Files.createDirectories(folder);
        }
    }
}
