package dev.homeward.replay.internal.run;

/** Whoever waits for a run. */
public interface Audience {
    void warn(String message);

    /** {@code fraction} of the input has been read, or NaN if its size is not known. */
    default void progress(double fraction, long inputs) {}

    /** Names a step that cannot report its progress. */
    default void step(String name) {}
}
