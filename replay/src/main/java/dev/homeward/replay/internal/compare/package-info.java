/** Holds a result folder against the expected one. */
@NullMarked
package dev.homeward.replay.internal.compare;

import org.jspecify.annotations.NullMarked;
