/**
 * What is wrong with a map. Each {@code Source} proposes {@code Explanation}s, the {@code Inquiry} has them compete in one
 * test, and the {@code Judge} turns the result into findings. Edges have the numbers of their measurements.
 */
@NullMarked
package dev.homeward.solver.internal.fault;

import org.jspecify.annotations.NullMarked;
