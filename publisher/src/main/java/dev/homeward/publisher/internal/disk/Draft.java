package dev.homeward.publisher.internal.disk;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.stream.Stream;

/** A hidden folder for files that are not whole yet. It goes when it is closed, or when a signal ends the JVM. */
final class Draft implements Closeable {
    interface Swap {
        void run() throws IOException;
    }

    private final Path folder;
    private final Thread onSignal = new Thread(this::discard, "homeward-draft");
    private boolean discarded;

    Draft(Path parent) throws IOException {
        folder = Files.createTempDirectory(parent, ".homeward-draft-");
        Runtime.getRuntime().addShutdownHook(onSignal);
    }

    /** Where a link leads, also if nothing is there yet. Swapping must not replace the link itself. */
    static Path behindLinks(Path path) throws IOException {
        if (Files.isSymbolicLink(path) && Files.notExists(path)) {
            return behindLinks(path.resolveSibling(Files.readSymbolicLink(path)));
        }
        return Files.exists(path, LinkOption.NOFOLLOW_LINKS) ? path.toRealPath() : path.toAbsolutePath();
    }

    /** Unlike createDirectories alone, it accepts a link to a folder. */
    static void createFolder(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            Files.createDirectories(folder);
        }
    }

    /** Fails for what a rename would replace though a write could not. */
    static void checkReplaceable(Path file) throws IOException {
        if (Files.isDirectory(file)) {
            throw new FileSystemException(null, null, "it is a folder");
        }
        if (Files.exists(file) && !Files.isWritable(file)) {
            throw new AccessDeniedException(file.toString());
        }
    }

    Path folder() {
        return folder;
    }

    /** Puts a file in the target's place, with the target's permissions. */
    static void replace(Path file, Path target) throws IOException {
        if (Files.exists(target)) {
            PosixFileAttributeView rights = Files.getFileAttributeView(target, PosixFileAttributeView.class);
            if (rights != null) {
                Files.setPosixFilePermissions(file, rights.readAttributes().permissions());
            }
            // Otherwise a power cut could leave neither the old content nor the new.
            try (FileChannel written = FileChannel.open(file, StandardOpenOption.WRITE)) {
                written.force(false);
            }
        }
        Files.move(file, target, StandardCopyOption.ATOMIC_MOVE);
    }

    /** A signal comes before all of the swap, or waits for its end. */
    synchronized void swap(Swap swap) throws IOException {
        if (discarded) {
            throw new IOException("the command was stopped");
        }
        swap.run();
    }

    /** Keeps the draft through a signal, for a command that takes one as the word to finish. */
    void outlastSignals() {
        try {
            Runtime.getRuntime().removeShutdownHook(onSignal);
        } catch (IllegalStateException shuttingDown) {
            // The hook has run, or is about to.
        }
    }

    @Override
    public void close() {
        discard();
        outlastSignals();
    }

    private synchronized void discard() {
        discarded = true;
        // The command may still be adding files while the JVM ends.
        for (int attempt = 0; attempt < 3 && Files.exists(folder); attempt++) {
            try (Stream<Path> files = Files.list(folder)) {
                files.forEach(file -> file.toFile().delete());
                Files.delete(folder);
            } catch (IOException e) {
                // What is left is hidden, and harms nothing.
            }
        }
    }
}
