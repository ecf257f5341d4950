/** What a map holds, in flat arrays: poses, measurements, robots, and the sums that follow from them. */
@NullMarked
package dev.homeward.solver.internal.graph;

import org.jspecify.annotations.NullMarked;
