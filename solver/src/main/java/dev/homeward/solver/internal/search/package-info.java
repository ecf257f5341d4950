/** The search for a better minimum of a whole map, by trials from other starts. It judges no measurement. */
@NullMarked
package dev.homeward.solver.internal.search;

import org.jspecify.annotations.NullMarked;
