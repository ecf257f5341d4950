/** The commands that work through Kafka: run, broker, demo, send and record. */
@NullMarked
package dev.homeward.app.internal.live;

import org.jspecify.annotations.NullMarked;
