/** Simulated robots. A seed gives the same events, bit for bit, on every machine. */
@NullMarked
package dev.homeward.simulator.internal;

import org.jspecify.annotations.NullMarked;
