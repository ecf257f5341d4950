/** Marginalising: what retiring variables knew becomes a few measurements between those that remain. */
@NullMarked
package dev.homeward.solver.internal.marginal;

import org.jspecify.annotations.NullMarked;
