package dev.homeward.publisher.internal.disk;

import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/** A file that takes its target's place only at {@link #commit}. Standard output, a pipe or a device is written as it goes. */
public final class StagedFile implements Closeable {
    public static final String STANDARD_OUTPUT = "-";

    private final String name;
    private final Path target;
    private final @Nullable Draft draft;
    private final OutputStream out;

    private StagedFile(String name, Path target, @Nullable Draft draft, OutputStream file) throws IOException {
        this.name = name;
        this.target = target;
        this.draft = draft;
        out = name.endsWith(".gz") ? new GZIPOutputStream(file, 1 << 16, true) : file;
    }

    /** A name in .gz is compressed. The folder is created if need be. */
    public static StagedFile open(String name) throws IOException {
        return open(name, true);
    }

    /** For a file that grows until a signal says to finish it. If it replaces nothing, it can be read as it grows. */
    public static StagedFile openGrowing(String name) throws IOException {
        StagedFile file = open(name, Files.exists(Path.of(name)));
        if (file.draft != null) {
            file.draft.outlastSignals();
        }
        return file;
    }

    private static StagedFile open(String name, boolean staged) throws IOException {
        Path target = Path.of(name);
        if (name.equals(STANDARD_OUTPUT)) {
            return new StagedFile(name, target, null, new BufferedOutputStream(NamedOutput.standard(), 1 << 16));
        }
        Draft draft = null;
        try {
            Draft.checkReplaceable(target);
            if (Files.isRegularFile(target) || !Files.exists(target)) {
                target = Draft.behindLinks(target);
                Path parent = Objects.requireNonNull(target.getParent());
                Draft.createFolder(parent);
                draft = staged ? new Draft(parent) : null;
            }
        } catch (IOException e) {
            throw NamedOutput.blame(name, e);
        }
        try {
            return new StagedFile(
                    name, target, draft, NamedOutput.of(draft == null ? target : pathIn(draft, target), name));
        } catch (IOException e) {
            if (draft != null) {
                draft.close();
            }
            throw e;
        }
    }

    private static Path pathIn(Draft draft, Path target) {
        return draft.folder().resolve(String.valueOf(target.getFileName()));
    }

    public OutputStream stream() {
        return out;
    }

    /** Whether a commit would put an end to an earlier file. */
    public boolean replacesAnother() {
        return draft != null && Files.exists(target);
    }

    public void commit() throws IOException {
        out.close();
        moveTo(target);
    }

    /** Leaves the target alone, and keeps what has been written under a free name beside it, which it returns. */
    public Path keepBeside() throws IOException {
        out.close();
        Path kept = target;
        for (int number = 1; draft != null && Files.exists(kept); number++) {
            kept = target.resolveSibling("unfinished-" + number + "-" + target.getFileName());
        }
        moveTo(kept);
        return kept;
    }

    private void moveTo(Path place) throws IOException {
        if (draft != null) {
            Path written = pathIn(draft, target);
            try {
                draft.swap(() -> Draft.replace(written, place));
            } catch (IOException e) {
                throw NamedOutput.blame(name, e);
            }
        }
    }

    @Override
    public void close() throws IOException {
        try (draft) {
            out.close();
        }
    }
}
