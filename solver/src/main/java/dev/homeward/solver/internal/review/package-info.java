/**
 * Second thoughts on a whole map that has just been solved: other starts, and other beliefs about which measurements
 * are true. Each is a trial that stands only if the map is the better for it. Edges have the numbers of measurements.
 */
@NullMarked
package dev.homeward.solver.internal.review;

import org.jspecify.annotations.NullMarked;
