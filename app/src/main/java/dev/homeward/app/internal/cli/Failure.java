package dev.homeward.app.internal.cli;

import dev.homeward.ros.internal.RosException;
import dev.homeward.solver.internal.TooDenseException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;

/** What to tell the user of an exception. */
public record Failure(Throwable thrown) {
    private Throwable cause() {
        return thrown instanceof UncheckedIOException && thrown.getCause() != null ? thrown.getCause() : thrown;
    }

    /** False for a fault in Homeward, which needs its stack trace. */
    public boolean isForeseen() {
        Throwable cause = cause();
        return cause instanceof CommandFailure
                || cause instanceof IOException
                || cause instanceof InvalidPathException
                || cause instanceof RosException
                || cause instanceof TooDenseException
                || cause instanceof OutOfMemoryError;
    }

    public String message() {
        return isForeseen() ? describe(cause()) : "this is a fault in Homeward; please report it: " + thrown;
    }

    private static String describe(Throwable failure) {
        if (failure instanceof OutOfMemoryError) {
            return OutOfMemory.ADVICE;
        }
        String message = String.valueOf(failure.getMessage());
        // The message of these three is only the path.
        if (failure instanceof NoSuchFileException) {
            return message + ": there is no such file or folder";
        }
        if (failure instanceof FileAlreadyExistsException) {
            return message + ": a file of that name is in the way";
        }
        return failure instanceof AccessDeniedException ? message + ": permission denied" : message;
    }
}
