package dev.homeward.app.internal.expect;

import static dev.homeward.app.internal.cli.CommandFailure.require;

import picocli.CommandLine.Option;

/** How far a replay may stray from the expected one. The same build gives the same bits, so the defaults are tight. */
final class Tolerances {
    @Option(
            names = "--position-tolerance",
            paramLabel = "METRES",
            order = 12,
            description = "How far a pose or landmark may lie from the expected one (default: 1e-6).")
    double metres = 1e-6;

    @Option(
            names = "--angle-tolerance",
            paramLabel = "RADIANS",
            order = 13,
            description = "How far its heading may differ (default: 1e-6).")
    double radians = 1e-6;

    @Option(
            names = "--iteration-tolerance",
            paramLabel = "N",
            order = 14,
            description = "By how many a batch's iterations may differ (default: 0).")
    int iterations;

    @Option(
            names = "--rejection-tolerance",
            paramLabel = "N",
            order = 15,
            description = "How many lines may be rejected in one run only (default: 0).")
    int rejections;

    @Option(
            names = "--divergence-tolerance",
            paramLabel = "N",
            order = 16,
            description = "How many batches may diverge in one run only (default: 0).")
    int divergences;

    @Option(
            names = "--covariance-tolerance",
            paramLabel = "SHARE",
            order = 17,
            description = "By what share of its variances a covariance may differ (default: 1e-6).")
    double covariance = 1e-6;

    void check() {
        require(covariance >= 0, "--covariance-tolerance", "0 or more", covariance);
        require(metres >= 0, "--position-tolerance", "0 or more", metres);
        require(radians >= 0, "--angle-tolerance", "0 or more", radians);
        require(iterations >= 0, "--iteration-tolerance", "0 or more", iterations);
        require(rejections >= 0, "--rejection-tolerance", "0 or more", rejections);
        require(divergences >= 0, "--divergence-tolerance", "0 or more", divergences);
    }
}
