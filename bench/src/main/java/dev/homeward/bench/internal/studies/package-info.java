/** Comparisons that count iterations and errors, and so give the same tables on any machine. */
@NullMarked
package dev.homeward.bench.internal.studies;

import org.jspecify.annotations.NullMarked;
