package dev.homeward.app.internal.cli;

import dev.homeward.publisher.internal.json.Release;
import picocli.CommandLine.IVersionProvider;

/** What {@code --version} prints. */
public final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
        return new String[] {"homeward " + Release.NUMBER};
    }
}
