/** The benchmarks' command line. */
@NullMarked
package dev.homeward.bench.internal;

import org.jspecify.annotations.NullMarked;
