package dev.homeward.app.internal.kafka;

import org.apache.kafka.common.KafkaException;

/** The cluster answers, but its topics cannot be used as they are. The message gives the remedy. */
public final class UnfitClusterException extends KafkaException {
    private static final long serialVersionUID = 1;

    public UnfitClusterException(String message) {
        super(message);
    }
}
