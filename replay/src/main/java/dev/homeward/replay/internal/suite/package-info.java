/** A folder of cases. */
@NullMarked
package dev.homeward.replay.internal.suite;

import org.jspecify.annotations.NullMarked;
