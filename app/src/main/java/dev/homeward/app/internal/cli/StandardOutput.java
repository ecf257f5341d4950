package dev.homeward.app.internal.cli;

import dev.homeward.publisher.internal.disk.NamedOutput;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Standard output as text. It remembers why a write has failed, which a PrintWriter would hide. */
public final class StandardOutput extends FilterOutputStream {
    private volatile @Nullable IOException failure;

    public StandardOutput() {
        super(NamedOutput.standard());
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        try {
            out.write(bytes, offset, length);
        } catch (IOException e) {
            failure = e;
            throw e;
        }
    }

    /** A reader that has seen enough, as head and grep -q do, is no failure of a report. */
    public Optional<String> failure() {
        return Optional.ofNullable(failure)
                .map(IOException::getMessage)
                .filter(message -> !message.endsWith("Broken pipe"));
    }
}
