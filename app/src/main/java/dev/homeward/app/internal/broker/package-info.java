/** The embedded Kafka broker. */
@NullMarked
package dev.homeward.app.internal.broker;

import org.jspecify.annotations.NullMarked;
