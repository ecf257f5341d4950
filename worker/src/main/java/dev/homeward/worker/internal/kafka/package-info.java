/** Reaching a Kafka cluster: client settings and topics. */
@NullMarked
package dev.homeward.worker.internal.kafka;

import org.jspecify.annotations.NullMarked;
