package dev.homeward.solver.internal;

/** A graph whose factor could not fit the heap. Unlike running out of memory, it harms only the map that it is about. */
public final class TooDenseException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public TooDenseException(int poses, long heapBytes) {
        super("solving these " + poses + " poses needs more than the heap of " + (heapBytes >> 20) + " MiB can spare,"
                + " as they are many or very densely linked; raise -Xmx in JAVA_OPTS, or lower --history");
    }
}
