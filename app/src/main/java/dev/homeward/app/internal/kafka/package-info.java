/** Reaching a Kafka cluster: client settings, topics, and the embedded broker. */
@NullMarked
package dev.homeward.app.internal.kafka;

import org.jspecify.annotations.NullMarked;
