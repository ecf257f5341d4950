package dev.homeward.solver.internal.newton;

/** A function ρ of a measurement's cost f that bounds how far a wrong measurement can pull. f is half of χ². */
public enum Loss {
    /** ρ = f. */
    TRUSTED,
    /** ρ = c ln(1 + f/c). Its pull fades slowly, so many bearings that agree can still undo drift. */
    CAUCHY,
    /**
     * Dynamic covariance scaling: ρ = f up to φ, and φ(3f − φ)/(f + φ) beyond. Good closures count in full, and far
     * ones hardly at all.
     */
    SCALED_COVARIANCE,
    /** ρ = 0. A shelved measurement takes no place in the matrix either. */
    SHELVED;

    /** c: an error of 3σ. */
    public static final double CAUCHY_SCALE = 4.5;

    /** φ: 99 % of the errors of a correct closure cost less (χ² of 11.3 with three degrees of freedom). */
    private static final double FULL_WEIGHT_UP_TO = 5.65;

    public double value(double f) {
        if (this == CAUCHY) {
            return CAUCHY_SCALE * StrictMath.log1p(f / CAUCHY_SCALE);
        }
        if (this == SCALED_COVARIANCE && f > FULL_WEIGHT_UP_TO) {
            return FULL_WEIGHT_UP_TO * (3 * f - FULL_WEIGHT_UP_TO) / (f + FULL_WEIGHT_UP_TO);
        }
        return this == SHELVED ? 0 : f;
    }

    /** ρ′, from 0 to 1. */
    public double weight(double f) {
        if (this == CAUCHY) {
            return CAUCHY_SCALE / (CAUCHY_SCALE + f);
        }
        if (this == SCALED_COVARIANCE && f > FULL_WEIGHT_UP_TO) {
            double scale = 2 * FULL_WEIGHT_UP_TO / (f + FULL_WEIGHT_UP_TO);
            return scale * scale;
        }
        return this == SHELVED ? 0 : 1;
    }

    /** Whether a measurement that is left this weight no longer counts as fitting. */
    public static boolean isSuspect(double weight) {
        return 2 * weight < 1;
    }

    /** ρ″ / ρ′. */
    double relativeCurvature(double f) {
        if (this == CAUCHY) {
            return -1 / (CAUCHY_SCALE + f);
        }
        return this == SCALED_COVARIANCE && f > FULL_WEIGHT_UP_TO ? -2 / (f + FULL_WEIGHT_UP_TO) : 0;
    }
}
