/**
 * The cost terms and the two Lagrange-Newton solvers over them.
 *
 * <p>A pose is four numbers: a position x and an orientation vector u, with a multiplier λ for ½(u·u − 1) = 0. For a
 * measurement from (x, u) to (x′, u′), δ = x′ − x, and d = Uᵀδ is that offset in the first pose's frame.
 */
@NullMarked
package dev.homeward.solver.internal.newton;

import org.jspecify.annotations.NullMarked;
