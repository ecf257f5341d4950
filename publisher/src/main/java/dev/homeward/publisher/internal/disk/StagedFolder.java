package dev.homeward.publisher.internal.disk;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;

/** Files that join a folder all together, at {@link #commit}. Until then the folder is not touched, nor made. */
public final class StagedFolder implements Closeable {
    private final Path shown;
    private final Path target;
    private final Draft draft;
    private final Set<String> created = new LinkedHashSet<>();
    private final Set<String> outdated = new HashSet<>();

    private StagedFolder(Path shown, Path target, Draft draft) {
        this.shown = shown;
        this.target = target;
        this.draft = draft;
    }

    public static StagedFolder of(Path folder) throws IOException {
        try {
            Path target = Draft.behindLinks(folder);
            return new StagedFolder(folder, target, new Draft(placeForDraft(target)));
        } catch (IOException e) {
            throw NamedOutput.blame(folder, e);
        }
    }

    /** For files that are only read again, and never committed. */
    public static StagedFolder temporary() throws IOException {
        return of(Path.of(System.getProperty("java.io.tmpdir"), "homeward-" + UUID.randomUUID()));
    }

    /** A rename must stay on one file system, so the draft is inside a target that is mounted by itself, or has a closed parent. */
    private static Path placeForDraft(Path target) throws IOException {
        Path existing = target;
        while (!Files.exists(existing)) {
            existing = Objects.requireNonNull(existing.getParent());
        }
        if (!Files.isDirectory(existing)) {
            throw new FileAlreadyExistsException(existing.toString());
        }
        if (!Files.isWritable(existing)) {
            throw new AccessDeniedException(existing.toString());
        }
        Path parent = target.getParent();
        boolean beside =
                existing.equals(target) && parent != null && Files.isWritable(parent) && shareAMount(parent, target);
        return beside ? Objects.requireNonNull(parent) : existing;
    }

    private static boolean shareAMount(Path one, Path other) {
        try {
            return Files.getFileStore(one).equals(Files.getFileStore(other));
        } catch (IOException noMountTable) {
            return false;
        }
    }

    public Path target() {
        return target;
    }

    /** Where the files are until the commit. */
    public Path draft() {
        return draft.folder();
    }

    public OutputStream create(String file) throws IOException {
        created.add(file);
        return NamedOutput.of(draft().resolve(file), shown.resolve(file).toString());
    }

    /** Has the commit delete a file of the target, unless a new one takes its place. */
    public void outdate(String file) {
        outdated.add(file);
    }

    /** The file that was created last vouches for the others: the earlier one of its name goes first, and it comes last. */
    public void commit() throws IOException {
        for (String file : created) {
            try {
                Draft.checkReplaceable(target.resolve(file));
            } catch (IOException e) {
                throw NamedOutput.blame(shown.resolve(file), e);
            }
        }
        try {
            draft.swap(() -> swap(List.copyOf(created)));
        } catch (IOException e) {
            throw NamedOutput.blame(shown, e);
        }
    }

    private void swap(List<String> files) throws IOException {
        Draft.createFolder(target);
        Files.deleteIfExists(target.resolve(files.get(files.size() - 1)));
        for (String file : outdated) {
            if (!created.contains(file) && Files.isRegularFile(target.resolve(file))) {
                Files.delete(target.resolve(file));
            }
        }
        for (String file : files) {
            Draft.replace(draft().resolve(file), target.resolve(file));
        }
    }

    @Override
    public void close() {
        draft.close();
    }
}
