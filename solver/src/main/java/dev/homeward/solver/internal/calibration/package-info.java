/** Estimates the robots' steady errors. They stay out of the graph, and border the matrix of a whole map. */
@NullMarked
package dev.homeward.solver.internal.calibration;

import org.jspecify.annotations.NullMarked;
