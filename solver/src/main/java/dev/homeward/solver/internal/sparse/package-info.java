/** Sparse Cholesky factorisation over a graph of poses: ordering, symbolic analysis and numbers, kept apart. */
@NullMarked
package dev.homeward.solver.internal.sparse;

import org.jspecify.annotations.NullMarked;
