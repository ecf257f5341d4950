/**
 * The solver's face to the other modules: {@link dev.homeward.solver.internal.MapEngine}, and the immutable values that
 * go in and come out. They use no package below this one. It is not API.
 */
@NullMarked
package dev.homeward.solver.internal;

import org.jspecify.annotations.NullMarked;
