/** Replays recordings as regression tests. */
@NullMarked
package dev.homeward.replay;

import org.jspecify.annotations.NullMarked;
