package dev.homeward.solver.internal;

import dev.homeward.solver.Event;
import org.jspecify.annotations.Nullable;

/**
 * A rejected input.
 *
 * @param message the cause and, where there is one, the remedy, for a person to read
 * @param event null if the input never became an event
 */
public record Refusal(
        Envelope source,
        RejectReason reason,
        String message,
        @Nullable Event event) {
    public Refusal(Envelope source, RejectReason reason, String message) {
        this(source, reason, message, null);
    }
}
