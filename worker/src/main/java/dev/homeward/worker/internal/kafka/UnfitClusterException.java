package dev.homeward.worker.internal.kafka;

import org.apache.kafka.common.KafkaException;

/** The cluster answers, but its topics cannot be used as they are. The message gives the remedy. */
public final class UnfitClusterException extends KafkaException {
    private static final long serialVersionUID = 1;

    public UnfitClusterException(String message) {
        super(message);
    }

    public static UnfitClusterException partitionsChanged(int before, int now) {
        return new UnfitClusterException(
                "the maps are spread over " + before + " partitions, but the events and state" + " topics now have "
                        + now + ", and a map cannot move between partitions. Start under a new --topic-prefix");
    }
}
