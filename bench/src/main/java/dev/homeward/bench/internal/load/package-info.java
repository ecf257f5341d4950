/** The load generator: a simulated fleet through a real broker, to a worker and to a baseline that only copies. */
@NullMarked
package dev.homeward.bench.internal.load;

import org.jspecify.annotations.NullMarked;
