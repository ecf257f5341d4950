/** What the benchmarks share: their inputs, a timed replay, and tables. */
@NullMarked
package dev.homeward.bench.internal.data;

import org.jspecify.annotations.NullMarked;
