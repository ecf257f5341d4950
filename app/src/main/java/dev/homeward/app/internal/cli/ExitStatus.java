package dev.homeward.app.internal.cli;

/** What a command returns. Scripts rely on these numbers. */
public final class ExitStatus {
    public static final int DONE = 0;

    /** A comparison found a difference, or the error is above {@code --max-error}. */
    public static final int DIFFERENT = 1;

    public static final int COULD_NOT_RUN = 2;

    /** Finished, but input was rejected or a solve diverged. */
    public static final int FLAWED = 3;

    /** With {@code --strict}: a finding is not mended, or a robot not tied. */
    public static final int IN_DOUBT = 4;

    private ExitStatus() {}

    /** Of a command that has finished. */
    public static int of(boolean flawed) {
        return flawed ? FLAWED : DONE;
    }
}
