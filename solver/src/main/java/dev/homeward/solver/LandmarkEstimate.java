package dev.homeward.solver;

import java.util.Optional;
import java.util.OptionalDouble;

/**
 * Where a landmark is believed to be, in the map's frame.
 *
 * @param theta present for a marker with a heading
 * @param covariance present with {@link EstimatorOptions#covariance()}
 */
public record LandmarkEstimate(
        String landmark, double x, double y, OptionalDouble theta, Optional<Marginal> covariance) {}
