package dev.homeward.app.internal.cli;

/** What a command returns. Scripts rely on these numbers. */
public final class ExitStatus {
    public static final int DONE = 0;

    /** {@code --expect} found a difference. */
    public static final int DIFFERENT = 1;

    public static final int COULD_NOT_RUN = 2;

    /** Finished, but input was rejected or a solve diverged. */
    public static final int FLAWED = 3;

    private ExitStatus() {}
}
