package dev.homeward.ingest.internal.graph;

import java.util.Locale;

/** What the numbers of a line are whose tag does not say. They are a matrix's upper triangle, row by row. */
public enum Noise {
    INFORMATION,
    /** The upper triangular R whose RᵀR is the information, as iSAM writes it. */
    SQRT_INFORMATION,
    /** As GTSAM's examples have it. */
    COVARIANCE;

    static final String CHOICES =
            "--noise sqrt-information (as iSAM writes), --noise covariance (as in GTSAM's examples) or --noise information";

    /** As on the command line. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
