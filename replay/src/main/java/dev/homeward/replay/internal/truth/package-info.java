/** Errors against true poses. */
@NullMarked
package dev.homeward.replay.internal.truth;

import org.jspecify.annotations.NullMarked;
