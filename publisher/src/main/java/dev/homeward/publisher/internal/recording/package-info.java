/** Recordings: events with the settings and batch boundaries that a worker used. */
@NullMarked
package dev.homeward.publisher.internal.recording;

import org.jspecify.annotations.NullMarked;
