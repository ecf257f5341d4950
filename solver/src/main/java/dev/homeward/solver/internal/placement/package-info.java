/** Finding where a rigid part of a map belongs, from all its links and whatever its guess. */
@NullMarked
package dev.homeward.solver.internal.placement;

import org.jspecify.annotations.NullMarked;
