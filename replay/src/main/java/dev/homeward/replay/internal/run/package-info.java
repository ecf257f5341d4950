/** From an input file to totals, warnings and a result folder. */
@NullMarked
package dev.homeward.replay.internal.run;

import org.jspecify.annotations.NullMarked;
