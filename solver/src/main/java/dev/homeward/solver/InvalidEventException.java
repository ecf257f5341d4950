package dev.homeward.solver;

/** An event that no map could use. The message names the field, as it is spelled in JSON. */
public final class InvalidEventException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    public InvalidEventException(String message) {
        super(message);
    }
}
