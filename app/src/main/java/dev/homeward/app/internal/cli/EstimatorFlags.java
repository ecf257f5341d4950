package dev.homeward.app.internal.cli;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.internal.MapRules;
import dev.homeward.solver.internal.Setting;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The estimator's options. One that the user leaves out is null, so that a recording's own setting can apply. */
@SuppressWarnings({"UnusedVariable", "NullAway.Init"}) // Picocli sets the fields, and they are read by their names.
public final class EstimatorFlags {
    private static final int FIRST = 500;

    @Spec
    private CommandSpec spec;

    @Option(
            names = "--robust",
            negatable = true,
            fallbackValue = "true",
            order = FIRST,
            description = "Weight down measurements that disagree with the rest (default: off).")
    private @Nullable Boolean robust;

    @Option(
            names = "--window",
            paramLabel = "POSES",
            order = FIRST + 1,
            description = "How many of each robot's newest poses a batch re-solves (default: 50).")
    private @Nullable Integer window;

    @Option(
            names = "--history",
            paramLabel = "POSES",
            order = FIRST + 2,
            description =
                    "How many poses a map holds before it retires those longest unused (default: 20000; solve keeps all).")
    private @Nullable Integer history;

    @Option(
            names = "--method",
            paramLabel = "METHOD",
            order = FIRST + 3,
            description = "reduced (default), or bordered: Möller's algorithm as published.")
    private EstimatorOptions.@Nullable Method method;

    @Option(
            names = "--rotation-cost",
            paramLabel = "FORM",
            order = FIRST + 4,
            description = "The form of the angle terms: dot (default), scaled or normalized.")
    private EstimatorOptions.@Nullable RotationCost rotationCost;

    @Option(
            names = "--gamma",
            paramLabel = "WEIGHT",
            order = FIRST + 5,
            description = "The weight of the angle terms against the position terms (default: 1).")
    private @Nullable Double gamma;

    @Option(
            names = "--min-distance",
            paramLabel = "METRES",
            order = FIRST + 6,
            description = "Leave out bearings and distances between poses closer than this (default: 0.02).")
    private @Nullable Double minDistance;

    @Option(
            names = "--max-iterations",
            paramLabel = "N",
            order = FIRST + 7,
            description = "The most iterations of one solve (default: 100).")
    private @Nullable Integer maxIterations;

    @Option(
            names = "--warm-start",
            negatable = true,
            fallbackValue = "true",
            order = FIRST + 8,
            description = "Start each batch from the last poses and multipliers (default: on).")
    private @Nullable Boolean warmStart;

    @Option(
            names = "--covariance",
            negatable = true,
            fallbackValue = "true",
            order = FIRST + 9,
            description = "Publish the marginal covariances of poses and landmarks (default: off; on in demo).")
    private @Nullable Boolean covariance;

    @Option(
            names = "--calibrate",
            negatable = true,
            fallbackValue = "true",
            order = FIRST + 10,
            description =
                    "Estimate the robots' steady errors: of wheels, gyro, antenna, delay and sensor (default: off).")
    private @Nullable Boolean calibrate;

    /** The defaults, with what the user has set. */
    public EstimatorOptions options() {
        return applyTo(EstimatorOptions.defaults());
    }

    /** What the configuration file sets for some maps, over all else. */
    public MapRules rules() {
        // The spec is only this mixin's, but an option knows its command.
        return OptionDefaults.mapRules(spec.options().get(0).command());
    }

    /** {@code base}, with what the user has set. */
    public EstimatorOptions applyTo(EstimatorOptions base) {
        try {
            EstimatorOptions options = base;
            for (Setting<?> setting : Setting.ALL) {
                Object value = spec.findOption("--" + setting.name()).getValue();
                options = value == null ? options : setting.set(options, value);
            }
            return options;
        } catch (IllegalArgumentException e) {
            throw new CommandFailure("--" + e.getMessage(), e);
        }
    }
}
