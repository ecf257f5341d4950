/** The format of a snapshot. What a section holds is up to the class that writes it. */
@NullMarked
package dev.homeward.solver.internal.saved;

import org.jspecify.annotations.NullMarked;
