package dev.homeward.app.internal.replay;

import dev.homeward.app.internal.cli.CommandFailure;
import dev.homeward.app.internal.cli.JUnitReport;
import dev.homeward.app.internal.cli.OptionDefaults;
import dev.homeward.replay.internal.compare.Criteria;
import dev.homeward.replay.internal.compare.ErrorLimit;
import dev.homeward.replay.internal.compare.Tolerances;
import dev.homeward.replay.internal.run.Replay;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options of a replay that is compared with an expected one, for {@code replay} and {@code check}. */
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
final class CompareFlags {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--batch",
            paramLabel = "N",
            order = 3,
            description = "Close a map's batch after N new poses (default: 1, or as recorded).")
    private @Nullable Integer batch;

    @Option(
            names = JUnitReport.OPTION,
            paramLabel = "FILE",
            order = 11,
            description = "Write the comparison as JUnit XML.")
    @Nullable
    Path junit;

    @Option(
            names = "--compare",
            paramLabel = "WHAT",
            order = 11,
            description =
                    "all (default); final: only the final poses, landmarks, findings and warnings; or accuracy: only the errors against the truth.")
    Criteria.Scope scope = Criteria.Scope.ALL;

    @Option(
            names = "--position-tolerance",
            paramLabel = "METRES",
            order = 12,
            description = "How far a pose or landmark may lie from the expected one (default: 1e-6).")
    private double metres = Tolerances.ROUNDING;

    @Option(
            names = "--angle-tolerance",
            paramLabel = "RADIANS",
            order = 13,
            description = "How far its heading may differ (default: 1e-6).")
    private double radians = Tolerances.ROUNDING;

    @Option(
            names = "--iteration-tolerance",
            paramLabel = "N",
            order = 14,
            description = "By how many a batch's iterations may differ (default: 0).")
    private int iterations;

    @Option(
            names = "--rejection-tolerance",
            paramLabel = "N",
            order = 15,
            description = "How many lines may be rejected in one run only (default: 0).")
    private int rejections;

    @Option(
            names = "--divergence-tolerance",
            paramLabel = "N",
            order = 16,
            description = "How many batches may diverge in one run only (default: 0).")
    private int divergences;

    @Option(
            names = "--covariance-tolerance",
            paramLabel = "SHARE",
            order = 17,
            description = "By what share of its variances a covariance may differ (default: 1e-6).")
    private double covariance = Tolerances.ROUNDING;

    @Option(
            names = "--error-tolerance",
            paramLabel = "SHARE",
            order = 18,
            description = "With --compare accuracy: by what share the final or live error may grow (default: 0.05).")
    private double error = Tolerances.DEFAULT_ERROR;

    Replay.@Nullable Batching batching() {
        CommandFailure.require(batch == null || batch >= 1, "--batch", "at least 1", String.valueOf(batch));
        return batch == null ? null : new Replay.Batching.EveryPoses(batch);
    }

    Criteria criteria(@Nullable ErrorLimit limit) {
        CommandFailure.require(covariance >= 0, "--covariance-tolerance", "0 or more", covariance);
        CommandFailure.require(metres >= 0, "--position-tolerance", "0 or more", metres);
        CommandFailure.require(radians >= 0, "--angle-tolerance", "0 or more", radians);
        CommandFailure.require(iterations >= 0, "--iteration-tolerance", "0 or more", iterations);
        CommandFailure.require(rejections >= 0, "--rejection-tolerance", "0 or more", rejections);
        CommandFailure.require(divergences >= 0, "--divergence-tolerance", "0 or more", divergences);

        CommandFailure.require(error >= 0, "--error-tolerance", "0 or more", error);
        if (scope != Criteria.Scope.ACCURACY
                && command.commandLine().getParseResult().hasMatchedOption("--error-tolerance")) {
            throw new CommandFailure("--error-tolerance needs --compare accuracy");
        }
        return new Criteria(
                scope,
                new Tolerances(metres, radians, covariance, iterations, rejections, divergences, error),
                limit,
                option -> OptionDefaults.originOf(command, option));
    }
}
