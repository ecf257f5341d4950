package dev.homeward.app.internal.cli;

/** A reason why a command cannot run that the user can put right. Only its message is shown. */
public final class CommandFailure extends RuntimeException {
    private static final long serialVersionUID = 1;

    public CommandFailure(String message) {
        super(message);
    }

    public CommandFailure(String message, Throwable cause) {
        super(message, cause);
    }

    /** Fails with "OPTION must be RULE, but is VALUE" unless the rule holds. */
    public static void require(boolean holds, String option, String rule, Object value) {
        if (!holds) {
            throw new CommandFailure(option + " must be " + rule + ", but is " + value);
        }
    }
}
