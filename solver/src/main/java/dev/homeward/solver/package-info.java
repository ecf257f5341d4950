/**
 * Homeward's public Java API: give {@link dev.homeward.solver.Event}s to a {@link dev.homeward.solver.MapEstimator}
 * and read its {@link dev.homeward.solver.Update}s.
 *
 * <p>Units are metres, radians and seconds; x points forward, y left, and angles run counter-clockwise. Packages
 * named {@code internal} are not API and may change in any release.
 */
@NullMarked
package dev.homeward.solver;

import org.jspecify.annotations.NullMarked;
