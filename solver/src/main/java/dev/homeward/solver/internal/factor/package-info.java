/**
 * The kinds of measurement, a class each. A {@link dev.homeward.solver.internal.factor.Factor} says which variables it
 * joins and which terms of the cost it has, so the solvers need not know its kind.
 */
@NullMarked
package dev.homeward.solver.internal.factor;

import org.jspecify.annotations.NullMarked;
