/** Sending events to Kafka at a chosen pace, from a file or a simulated fleet. */
@NullMarked
package dev.homeward.app.internal.feed;

import org.jspecify.annotations.NullMarked;
