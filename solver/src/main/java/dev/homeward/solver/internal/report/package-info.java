/** Immutable values in which the estimator tells the other modules what it did and what it holds. */
@NullMarked
package dev.homeward.solver.internal.report;

import org.jspecify.annotations.NullMarked;
