package dev.homeward.app.internal.cli;

import dev.homeward.ingest.internal.graph.Noise;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** What the noise values of a graph file are. */
public final class NoiseFlag {
    /** Picocli's own would advise the constants' Java names. */
    static final class Converter implements ITypeConverter<Noise> {
        @Override
        public Noise convert(String value) {
            return Arrays.stream(Noise.values())
                    .filter(noise -> noise.toString().equalsIgnoreCase(value.replace('_', '-')))
                    .findFirst()
                    .orElseThrow(() -> new TypeConversionException(
                            "expected one of " + Arrays.toString(Noise.values()) + ", but was '" + value + "'"));
        }
    }

    @Option(
            names = "--noise",
            paramLabel = "KIND",
            order = 5,
            converter = NoiseFlag.Converter.class,
            description = "What the noise values of a graph's ODOMETRY, LANDMARK and EDGE2 lines are, row by row:"
                    + " information, sqrt-information (iSAM) or covariance (GTSAM).")
    private @Nullable Noise noise;

    public @Nullable Noise noise() {
        return noise;
    }
}
