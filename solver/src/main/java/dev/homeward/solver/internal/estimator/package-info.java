/** The per-map estimator: what is solved when, and what is published. */
@NullMarked
package dev.homeward.solver.internal.estimator;

import org.jspecify.annotations.NullMarked;
